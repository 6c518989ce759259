"""From results to sheet descriptions, knowing no spreadsheet library."""
