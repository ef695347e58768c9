use std::ffi::c_void;

type Callback = extern "C" fn(i32, i16, *mut bool);

extern "C" {
    fn event_base_new() -> *mut c_void;
    fn event_base_once(base: *mut c_void, fd: i32, what: i16, call: Callback, with: *mut bool, after: *const u8)
        -> i32;
    fn event_base_dispatch(base: *mut c_void) -> i32;
}

extern "C" fn note(_: i32, _: i16, has_fired: *mut bool) {
    unsafe { *has_fired = true }
}

fn main() {
    let (base, mut has_fired) = (unsafe { event_base_new() }, false);
    unsafe { event_base_once(base, -1, 1, note, &mut has_fired, std::ptr::null()) };
    unsafe { event_base_dispatch(base) };
    print!("{has_fired}");
}
