# make CC="cc-expr cc gcc"
# make CC="cc-expr cc clang -fuse-ld=lld"
CC = cc-expr cc cc
BUILD = build

CFLAGS = -O2 -ffunction-sections \
	'{{ gcc ? "-Wlogical-op" : clang || aclang ? "-Wthread-safety" }}' \
	'{{ first_supported(["-std=c23", "-std=c2x", "-std=c11"]) }}' \
	'{{ gcc ? "-DCOMPILER=gcc" : clang ? "-DCOMPILER=clang" : "-DCOMPILER=other" }}'
LDFLAGS = '{{ ld64 || appleld || ld64lld ? "-Wl,-dead_strip" : "-Wl,--gc-sections" }}' \
	'{{ lld || gold ? "-Wl,--icf=all" }}'

$(BUILD)/greet: $(BUILD)/main.o $(BUILD)/greeting.o
	$(CC) $(LDFLAGS) $^ -o $@

$(BUILD)/%.o: %.c greeting.h | $(BUILD)
	$(CC) $(CFLAGS) -c $< -o $@

$(BUILD):
	mkdir -p $@

.PHONY: clean
clean:
	rm -rf $(BUILD)
