"""Tables of prices: `sheets`, `times` and `columns` settle their layout, and `series` and `weekly` read them."""
