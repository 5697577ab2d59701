"""The atlas: a static site, whose page is in `static/` and whose data `data` writes."""
