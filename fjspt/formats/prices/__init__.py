"""Tables of prices: `sheets`, `times` and `columns` settle their layout, and `reader` reads them by it."""
