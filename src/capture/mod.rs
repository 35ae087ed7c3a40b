//! Logic-analyser files in, VCD out.
