//! Sets of builds, kept small at the price of sometimes being too large.

use super::region::{Region, Subject};
use cc_expr_lang::facts::Tool;
use cc_expr_lang::plan::Comparison;
use cc_expr_lang::Value;

// Past these, a condition is taken to go either way. That keeps the time in line with the input.
const MAX_REGIONS: usize = 12;
const MAX_REGION_SIZE: usize = 24;

/// The builds that may get somewhere. No build is ever missing; if not `is_exact`, there may be too many.
#[derive(Clone)]
pub struct Builds {
    pub regions: Vec<Region>,
    pub is_exact: bool,
}

impl Builds {
    pub fn all() -> Builds {
        Builds { regions: vec![Region::everything()], is_exact: true }
    }

    pub fn none() -> Builds {
        Builds { regions: Vec::new(), is_exact: true }
    }

    pub fn vague(&self) -> Builds {
        Builds { regions: self.regions.clone(), is_exact: self.regions.is_empty() }
    }

    fn add(&mut self, region: Region) {
        if !self.regions.iter_mut().any(|known| known.absorb(&region)) {
            self.regions.push(region);
        }
    }

    /// Adds `more`; both are parts of `whole`, which takes their place if they are too many.
    pub fn unite(&mut self, more: Builds, whole: &Builds) {
        self.is_exact &= more.is_exact;
        for region in more.regions {
            if self.regions.len() == MAX_REGIONS || region.size() > MAX_REGION_SIZE {
                *self = whole.vague();
                return;
            }
            self.add(region);
        }
    }

    /// Those for which a comparison is false, and those for which it is true.
    pub fn split(&self, subject: &Subject, comparison: Comparison, value: &Value) -> [Builds; 2] {
        let mut sides = [Builds::none(), Builds::none()];
        for region in &self.regions {
            for (part, answer) in region.split(subject, comparison, value) {
                sides[usize::from(answer)].unite(Builds { regions: vec![part], is_exact: self.is_exact }, self);
            }
        }
        sides
    }

    pub fn surely_may_lack(&self, tool: Tool) -> bool {
        self.is_exact && self.regions.iter().any(|region| region.may_lack(tool))
    }
}
