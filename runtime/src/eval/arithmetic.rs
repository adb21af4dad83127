//! Arithmetic operators and functions. `+`, `-` and `*` also work on strings and aggregates.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::value::{Repr, Value};
use crate::Logical;

impl<'m> Value<'m> {
    #[inline]
    fn numeric(
        &self,
        other: &Self,
        whole: fn(i64, i64) -> Option<i64>,
        real: fn(f64, f64) -> f64,
    ) -> Option<Self> {
        Some(match (&self.0, &other.0) {
            (Repr::Integer(_, left), Repr::Integer(_, right)) => {
                whole(*left, *right).map_or(Self::UNSET, Self::from)
            }
            (Repr::Unset, _) | (_, Repr::Unset) => Self::UNSET,
            _ => real(self.real()?, other.real()?).into(),
        })
    }

    fn plus(self, other: Self) -> Self {
        match self.numeric(&other, i64::checked_add, f64::add) {
            Some(sum) => sum,
            None if self.shape().is_some() || other.shape().is_some() => self.union(other),
            None => self.concatenated(&other),
        }
    }

    fn increase(&mut self, by: Self) {
        if let Err(other) = self.try_to_add(by) {
            *self = std::mem::replace(self, Self::UNSET).plus(other);
        }
    }

    fn minus(self, other: Self) -> Self {
        self.numeric(&other, i64::checked_sub, f64::sub)
            .unwrap_or_else(|| self.difference(&other))
    }

    fn times(self, other: Self) -> Self {
        self.numeric(&other, i64::checked_mul, f64::mul)
            .unwrap_or_else(|| self.intersection(&other))
    }

    fn over(self, other: Self) -> Self {
        self.real()
            .zip(other.real())
            .map_or(Self::UNSET, |(left, right)| (left / right).into())
    }

    /// `**`
    pub fn power(&self, exponent: impl Into<Self>) -> Self {
        let exponent = exponent.into();
        if let (Repr::Integer(_, base), Repr::Integer(_, exponent)) = (&self.0, &exponent.0)
            && let Ok(exponent) = u32::try_from(*exponent)
            && let Some(whole) = base.checked_pow(exponent)
        {
            return whole.into();
        }
        match exponent.real() {
            Some(exponent) => self.map_real(|base| base.powf(exponent)),
            None => Self::UNSET,
        }
    }

    /// `DIV`. What it leaves over is never negative, whatever the signs.
    pub fn quotient(&self, divisor: impl Into<Self>) -> Self {
        self.divided(&divisor.into())
            .map_or(Self::UNSET, |(quotient, _)| quotient.into())
    }

    /// `MOD`, whose result has the sign of the divisor.
    pub fn modulo(&self, divisor: impl Into<Self>) -> Self {
        self.divided(&divisor.into())
            .map_or(Self::UNSET, |(_, remainder)| remainder.into())
    }

    fn divided(&self, divisor: &Self) -> Option<(i64, i64)> {
        let truncated = |value: &Self| value.integer().or_else(|| Some(value.real()? as i64));
        let left = truncated(self)?;
        let right = truncated(divisor)?;
        let quotient = left.checked_div_euclid(right)?;
        let remainder = left.checked_rem_euclid(right)?;
        Some((quotient, remainder * right.signum()))
    }

    #[inline]
    fn map_real(&self, function: impl FnOnce(f64) -> f64) -> Self {
        self.real()
            .map_or(Self::UNSET, |value| function(value).into())
    }

    /// `ABS`
    pub fn abs(&self) -> Self {
        if self.less_than(0).is_true() {
            -self
        } else {
            self * 1
        }
    }

    /// `ATAN(self, adjacent)`, between -π/2 and π/2.
    pub fn atan(&self, adjacent: impl Into<Self>) -> Self {
        match adjacent.into().real() {
            // Adding zero takes the sign from a negative zero.
            Some(adjacent) => self.map_real(|opposite| (opposite / (adjacent + 0.0)).atan()),
            None => Self::UNSET,
        }
    }

    /// `TAN`, which has no value at a right angle.
    pub fn tan(&self) -> Self {
        self.map_real(|angle| {
            // No real is exactly a right angle, so the nearest ones stand for it.
            let is_right_angle = angle.cos().abs() <= f64::EPSILON * angle.abs();
            if is_right_angle {
                f64::NAN
            } else {
                angle.tan()
            }
        })
    }

    /// `ODD`
    pub fn odd(&self) -> Logical {
        self.integer()
            .map_or(Logical::Unknown, |value| (value % 2 != 0).into())
    }
}

macro_rules! real_functions {
    ($($name:ident => $function:ident),*) => {
        impl Value<'_> {
            $(#[doc = concat!("The built-in function `", stringify!($name), "`.")]
            pub fn $name(&self) -> Self {
                self.map_real(f64::$function)
            })*
        }
    };
}

real_functions!(acos => acos, asin => asin, cos => cos, exp => exp, log => ln, log2 => log2, log10 => log10);
real_functions!(sin => sin, sqrt => sqrt);

macro_rules! operators {
    ($($operator:ident::$method:ident => $function:ident),*) => {$(
        impl<'m, T: Into<Value<'m>>> $operator<T> for Value<'m> {
            type Output = Value<'m>;

            #[inline]
            fn $method(self, other: T) -> Value<'m> {
                self.$function(other.into())
            }
        }

        impl<'m, T: Into<Value<'m>>> $operator<T> for &Value<'m> {
            type Output = Value<'m>;

            #[inline]
            fn $method(self, other: T) -> Value<'m> {
                self.clone().$function(other.into())
            }
        }
    )*};
}

operators!(Add::add => plus, Sub::sub => minus, Mul::mul => times, Div::div => over);

/// Grows an aggregate in place, which keeps a loop that fills one linear.
impl<'m, T: Into<Value<'m>>> AddAssign<T> for Value<'m> {
    #[inline]
    fn add_assign(&mut self, other: T) {
        self.increase(other.into());
    }
}

impl<'m> Neg for &Value<'m> {
    type Output = Value<'m>;

    fn neg(self) -> Value<'m> {
        self * -1
    }
}

impl Neg for Value<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}
