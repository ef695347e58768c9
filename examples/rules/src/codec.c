/* Stands in for a library: it reports how it was configured. */

#ifndef ZSTD_DISABLE_ASM
extern const unsigned char huffman_table_bits;
int table_bits(void) { return huffman_table_bits; }
#else
int table_bits(void) { return 0; }
#endif

#ifdef ZSTD_MULTITHREAD
int is_threaded(void) { return 1; }
#else
int is_threaded(void) { return 0; }
#endif
