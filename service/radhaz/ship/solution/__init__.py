"""What `radhaz solve` leaves beside a ship file, and whether it still fits the ship."""
