use std::ffi::c_void;

extern "C" {
    fn XML_ParserCreate(encoding: *const u8) -> *mut c_void;
    fn XML_Parse(parser: *mut c_void, text: *const u8, length: i32, is_final: i32) -> i32;
}

fn main() {
    let parses =
        |text: &str| unsafe { XML_Parse(XML_ParserCreate(std::ptr::null()), text.as_ptr(), text.len() as i32, 1) == 1 };
    print!("{}", parses("<a><b/></a>") && !parses("<a><b></a>"));
}
