extern "C" {
    static ffi_type_sint64: u8;
    fn ffi_get_default_abi() -> u32;
    fn ffi_prep_cif(call: *mut u64, abi: u32, count: u32, result: *const u8, types: *const *const u8) -> i32;
    fn ffi_call(call: *mut u64, function: extern "C" fn(i64) -> i64, result: *mut i64, values: *const *const i64);
}

extern "C" fn triple(number: i64) -> i64 {
    3 * number
}

fn main() {
    let (mut call, mut result, types) = ([0; 16], 0, [&raw const ffi_type_sint64]);
    unsafe { ffi_prep_cif(call.as_mut_ptr(), ffi_get_default_abi(), 1, types[0], types.as_ptr()) };
    unsafe { ffi_call(call.as_mut_ptr(), triple, &mut result, [&14_i64 as *const i64].as_ptr()) };
    print!("{}", result == 42);
}
