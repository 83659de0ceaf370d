"""PDF papers and exchange files, made from an Assessment."""
