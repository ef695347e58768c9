//! The values of Rust's integer constants: for the length of an array, a discriminant, and the comparison with C's.

use std::rc::Rc;

use syn::{BinOp, Expr, Item, Lit, UnOp};

use super::layout::{Argument, Scope, Types};
use super::names::{Definition, Space};
use crate::check::cross::bindings::types::{wrapped, Shape, Side, MAX_DEPTH};

/// An integer type: its bytes, and whether it has a sign.
type Integer = (u64, bool);

fn converted(value: i128, to: Option<Integer>) -> i128 {
    to.map_or(value, |(bytes, is_signed)| wrapped(value, 8 * bytes as u32, is_signed))
}

impl Types<'_, '_> {
    /// The value of a `const` item and its bits, if it is an integer that can be worked out.
    pub fn constant(&mut self, item: &Rc<Item>, module: usize) -> Option<(i128, u32)> {
        let Item::Const(constant) = &**item else { return None };
        let integer = self.integer_type(&constant.ty, module, 0)?;
        if !self.values.contains_key(&Rc::as_ptr(item)) {
            // One that names itself has no value.
            self.values.insert(Rc::as_ptr(item), None);
            let value = self.evaluate(&constant.expr, &Scope::of(module), Some(integer));
            self.values.insert(Rc::as_ptr(item), value);
        }
        Some((self.values[&Rc::as_ptr(item)]?, 8 * integer.0 as u32))
    }

    fn integer_type(&mut self, written: &syn::Type, module: usize, depth: usize) -> Option<Integer> {
        let syn::Type::Path(name) = written else { return None };
        let definition = self.names.resolve(module, &name.path, Space::Types)?;
        self.integer_of(&definition, depth)
    }

    fn integer_of(&mut self, definition: &Definition, depth: usize) -> Option<Integer> {
        match definition {
            Definition::Standard(name) => self.integer(name),
            Definition::Item(item, module) if depth < MAX_DEPTH => {
                let Item::Type(alias) = &**item else { return None };
                self.integer_type(&alias.ty, *module, depth + 1)
            }
            _ => None,
        }
    }

    /// `its_type` is that of the result, where that is known.
    pub fn evaluate(&mut self, expr: &Expr, scope: &Scope, its_type: Option<Integer>) -> Option<i128> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let value = self.compute(expr, scope, its_type);
        self.depth -= 1;
        value
    }

    fn compute(&mut self, expr: &Expr, scope: &Scope, its_type: Option<Integer>) -> Option<i128> {
        let value = match expr {
            Expr::Lit(literal) => match &literal.lit {
                Lit::Int(number) => number.base10_parse().ok()?,
                Lit::Byte(byte) => byte.value().into(),
                Lit::Char(letter) => u32::from(letter.value()).into(),
                Lit::Bool(truth) => truth.value.into(),
                _ => return None,
            },
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => {
                self.evaluate(expr, scope, its_type)?
            }
            Expr::Block(block) => {
                let [syn::Stmt::Expr(only, None)] = &block.block.stmts[..] else { return None };
                self.evaluate(only, scope, its_type)?
            }
            Expr::Unary(unary) => {
                let (operand, own_type) = (
                    self.evaluate(&unary.expr, scope, its_type)?,
                    its_type.or_else(|| self.type_of(&unary.expr, scope)),
                );
                match unary.op {
                    UnOp::Neg(_) => operand.checked_neg()?,
                    _ => converted(!operand, own_type),
                }
            }
            Expr::Cast(cast) => {
                let (from, to) = (
                    self.type_of(&cast.expr, scope),
                    self.integer_type(&cast.ty, scope.module, 0)
                        .or(its_type.filter(|_| matches!(*cast.ty, syn::Type::Infer(_))))?,
                );
                converted(self.evaluate(&cast.expr, scope, from)?, Some(to))
            }
            Expr::Binary(both) => {
                let is_shift = matches!(both.op, BinOp::Shl(_) | BinOp::Shr(_));
                let (a, b) = (
                    self.evaluate(&both.left, scope, its_type)?,
                    self.evaluate(&both.right, scope, its_type.filter(|_| !is_shift))?,
                );
                match both.op {
                    BinOp::Add(_) => a.checked_add(b)?,
                    BinOp::Sub(_) => a.checked_sub(b)?,
                    BinOp::Mul(_) => a.checked_mul(b)?,
                    BinOp::Div(_) => a.checked_div(b)?,
                    BinOp::Rem(_) => a.checked_rem(b)?,
                    BinOp::BitAnd(_) => a & b,
                    BinOp::BitOr(_) => a | b,
                    BinOp::BitXor(_) => a ^ b,
                    BinOp::Shl(_) => a.checked_shl(b.try_into().ok()?)?,
                    BinOp::Shr(_) => a.checked_shr(b.try_into().ok()?)?,
                    _ => return None,
                }
            }
            Expr::Path(name) => self.value_of(&name.path, scope)?,
            Expr::Call(call) if call.args.is_empty() => {
                let Expr::Path(name) = &*call.func else { return None };
                self.measure(name.path.segments.last()?, scope).or_else(|| self.value_of(&name.path, scope))?
            }
            _ => return None,
        };
        Some(converted(value, its_type))
    }

    /// Where the expression itself shows it.
    fn type_of(&mut self, expr: &Expr, scope: &Scope) -> Option<Integer> {
        match expr {
            Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => self.integer(number.suffix()),
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Unary(syn::ExprUnary { expr, .. }) => {
                self.type_of(expr, scope)
            }
            Expr::Binary(both) => self.type_of(&both.left, scope),
            Expr::Cast(cast) => self.integer_type(&cast.ty, scope.module, 0),
            Expr::Path(name) => match self.names.resolve(scope.module, &name.path, Space::Values)? {
                Definition::Item(item, module) => {
                    let Item::Const(constant) = &*item else { return None };
                    self.integer_type(&constant.ty, module, 0)
                }
                Definition::Member(owner, _) => self.integer_of(&owner, 0),
                _ => None,
            },
            _ => None,
        }
    }

    /// `size_of::<T>` or `align_of::<T>`.
    fn measure(&mut self, function: &syn::PathSegment, scope: &Scope) -> Option<i128> {
        let syn::PathArguments::AngleBracketed(list) = &function.arguments else { return None };
        let syn::GenericArgument::Type(written) = list.args.first()? else { return None };
        let used = self.used(written, scope);
        let its = self.resolve(&used);
        [("size_of", its.size), ("align_of", its.align)]
            .into_iter()
            .find(|(name, _)| function.ident == name)?
            .1
            .map(i128::from)
    }

    fn value_of(&mut self, path: &syn::Path, scope: &Scope) -> Option<i128> {
        if let Some(Argument::Constant(value)) = scope.argument(path) {
            return *value;
        }
        match self.names.resolve(scope.module, path, Space::Values)? {
            Definition::Item(item, module) => Some(self.constant(&item, module)?.0),
            Definition::Member(owner, name) => match (self.integer_of(&owner, 0), &*name, *owner) {
                (Some((bytes @ ..=8, is_signed)), "MAX" | "max_value", _) => {
                    Some((1 << (8 * bytes - u64::from(is_signed))) - 1)
                }
                (Some((bytes @ ..=8, is_signed)), "MIN" | "min_value", _) => {
                    Some(-i128::from(is_signed) << (8 * bytes - 1))
                }
                (Some((bytes, _)), "BITS", _) => Some(8 * i128::from(bytes)),
                (_, _, Definition::Item(item, module)) => {
                    let its = self.item(&item, Scope::of(module))?;
                    let Shape::Enum(enumeration) = &its.shape else { return None };
                    enumeration.values.iter().find(|(variant, _)| *variant == name).map(|(_, value)| *value)
                }
                _ => None,
            },
            _ => None,
        }
    }
}
