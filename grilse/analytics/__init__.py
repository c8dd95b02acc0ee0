"""The science: frames in, frames out, no I/O. One module per method."""
