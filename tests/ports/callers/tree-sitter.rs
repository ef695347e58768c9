use std::ffi::c_void;

extern "C" {
    fn ts_parser_new() -> *mut c_void;
    fn ts_parser_set_included_ranges(parser: *mut c_void, ranges: *const [u32; 6], count: u32) -> bool;
    fn ts_parser_included_ranges(parser: *const c_void, count: &mut u32) -> *const [u32; 6];
}

fn main() {
    let (first, second, mut count) = ([0, 0, 0, 4, 0, 4], [1, 0, 1, 4, 10, 14], 0);
    unsafe {
        let parser = ts_parser_new();
        let takes_only_ordered = !ts_parser_set_included_ranges(parser, [second, first].as_ptr(), 2)
            && ts_parser_set_included_ranges(parser, [first, second].as_ptr(), 2);
        print!("{}", takes_only_ordered && *ts_parser_included_ranges(parser, &mut count).add(1) == second);
    }
}
