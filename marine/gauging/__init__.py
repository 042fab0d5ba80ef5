"""What a tank holds, and what a dipstick or pressure sensors make of it."""
