//! Facts held as text, whether they were given or read from Cargo or rustc.

use cc_expr_core::facts::{family_of_os, tool_row, Fact, Property, Query};

use crate::{Tool, Version};

/// Each name with its values, in the order in which the names came.
#[derive(Clone, Default)]
pub struct Table(pub Vec<(String, Vec<String>)>);

impl Table {
    #[inline]
    pub fn add(&mut self, name: &str, value: &str) {
        for (its_name, values) in &mut self.0 {
            if its_name == name {
                return values.push(value.to_owned());
            }
        }
        self.0.push((name.to_owned(), vec![value.to_owned()]));
    }

    #[inline]
    pub fn get(&self, name: &str) -> &[String] {
        for (its_name, values) in &self.0 {
            if its_name == name {
                return values;
            }
        }
        &[]
    }

    /// Those that are given for `query`.
    #[inline]
    pub fn answers(&self, query: Query) -> &[String] {
        self.get(query.of_one_name().row().name)
    }

    #[inline]
    pub fn has(&self, name: &str, value: &str) -> bool {
        self.get(name).iter().any(|given| given == value)
    }

    #[inline]
    pub fn compilers(&self) -> Vec<(Tool, Version)> {
        self.tools(|tool| !tool.is_linker())
    }

    #[inline]
    pub fn linkers(&self) -> Vec<(Tool, Version)> {
        self.tools(Tool::is_linker)
    }

    #[inline]
    fn tools(&self, is_wanted: fn(Tool) -> bool) -> Vec<(Tool, Version)> {
        let mut tools = Vec::new();
        for (name, values) in &self.0 {
            match (Fact::named(name), values[0].parse()) {
                (Some(Fact::Tool(tool)), Ok(version)) if is_wanted(tool) => tools.push((tool, version)),
                _ => {}
            }
        }
        tools
    }

    /// A bool as it is given, or else as it follows from the other facts.
    #[inline]
    pub fn flag(&self, property: Property) -> bool {
        let name = property.row().name;
        if let [given] = self.get(name) {
            return given == "true";
        }
        if let Some(family) = property.family() {
            let is_overruled = ["like.gnu", "like.clang", "like.msvc"].iter().any(|other| self.has(other, "true"));
            return !is_overruled && self.compilers().iter().any(|(tool, _)| tool_row(*tool).families[0] == family);
        }
        match (self.get(Property::TargetFamily.row().name), self.get(Property::TargetOs.row().name)) {
            ([], [os]) => family_of_os(os) == Some(property),
            (families, _) => {
                matches!(property, Property::Unix | Property::Windows) && families.contains(&name.to_owned())
            }
        }
    }
}
