use std::ffi::c_int;

unsafe extern "C" {
    safe fn table_bits() -> c_int;
    safe fn is_threaded() -> c_int;
}

fn main() {
    println!("assembly: {}, threads: {}, shim: {}", table_bits() != 0, is_threaded() != 0, cfg!(libc_shim));
}
