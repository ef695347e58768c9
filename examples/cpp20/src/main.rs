use std::ffi::c_int;

unsafe extern "C" {
    safe fn answer() -> c_int;
    safe fn standard() -> c_int;
}

fn main() {
    println!("compiler: {}", env!("COMPILER"));
    println!("flags:    {}", env!("FLAGS"));
    println!("standard: C++{}", standard());
    println!("answer:   {}", answer());
}
