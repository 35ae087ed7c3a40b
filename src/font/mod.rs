//! Character ROMs, drawn glyphs and the way from text to cells.
