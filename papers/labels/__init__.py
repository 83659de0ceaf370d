"""Labels for instruments: what one says, the stock that it is printed on, and its drawing."""
