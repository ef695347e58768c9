/* Data only, so that it assembles for any processor. */
#ifdef __APPLE__
#define huffman_table_bits _huffman_table_bits
#endif

    .data
    .globl huffman_table_bits
huffman_table_bits:
    .byte 11

#ifdef __ELF__
    .section .note.GNU-stack, "", %progbits
#endif
