extern "C" {
    fn mi_zalloc(size: usize) -> *mut u8;
    fn mi_usable_size(block: *const u8) -> usize;
}

fn main() {
    let block = unsafe { mi_zalloc(1000) };
    print!("{}", unsafe { mi_usable_size(block) >= 1000 && *block.add(999) == 0 });
}
