"""The Excel add-in: buttons, worksheet functions, build and install."""
