"""What a plan may cost once yields and demand are drawn."""
