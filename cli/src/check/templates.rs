//! The templates of `config_header`, each read once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use cc_expr_env::config_header::Template;
use cc_expr_lang::Error;

type Outcome = Rc<Result<Template, Error>>;

#[derive(Default)]
pub struct Templates(RefCell<HashMap<String, Outcome>>);

impl Templates {
    pub fn read(&self, package: &Path, file: &str) -> Outcome {
        self.0.borrow_mut().entry(file.to_owned()).or_insert_with(|| Rc::new(Template::read(package, file))).clone()
    }
}
