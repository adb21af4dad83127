//! Operators and built-in functions, and how they are spelled.

/// An enum with a list of its variants, and a spelling for each.
macro_rules! spelled {
    ($name:ident { $($variant:ident = $symbol:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$variant => $symbol,)*
                }
            }
        }
    };
}

spelled!(UnaryOp {
    Not = "NOT",
    Minus = "-",
    Plus = "+",
});

spelled!(BinaryOp {
    Equal = "=",
    NotEqual = "<>",
    Less = "<",
    Greater = ">",
    AtMost = "<=",
    AtLeast = ">=",
    Same = ":=:",
    NotSame = ":<>:",
    In = "IN",
    Like = "LIKE",
    Add = "+",
    Subtract = "-",
    Or = "OR",
    Xor = "XOR",
    Multiply = "*",
    Divide = "/",
    Div = "DIV",
    Mod = "MOD",
    And = "AND",
    Join = "||",
    Power = "**",
});

spelled!(Builtin {
    Abs = "ABS",
    Acos = "ACOS",
    Asin = "ASIN",
    Atan = "ATAN",
    Blength = "BLENGTH",
    Cos = "COS",
    Exists = "EXISTS",
    Exp = "EXP",
    Format = "FORMAT",
    Hibound = "HIBOUND",
    Hiindex = "HIINDEX",
    Length = "LENGTH",
    Lobound = "LOBOUND",
    Log = "LOG",
    Log2 = "LOG2",
    Log10 = "LOG10",
    Loindex = "LOINDEX",
    Nvl = "NVL",
    Odd = "ODD",
    Rolesof = "ROLESOF",
    Sin = "SIN",
    Sizeof = "SIZEOF",
    Sqrt = "SQRT",
    Tan = "TAN",
    Typeof = "TYPEOF",
    Usedin = "USEDIN",
    Value = "VALUE",
    ValueIn = "VALUE_IN",
    ValueUnique = "VALUE_UNIQUE",
    Added = "ADDED",
    Dropped = "DROPPED",
    GoesInto = "GOES_INTO",
    Lost = "LOST",
    NamesakesBefore = "NAMESAKES_BEFORE",
});

/// Later ones bind more tightly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Comparison,
    Sum,
    Product,
    Power,
    Unary,
    Primary,
}

impl BinaryOp {
    pub fn precedence(self) -> Precedence {
        match self {
            Self::Add | Self::Subtract | Self::Or | Self::Xor => Precedence::Sum,
            Self::Multiply | Self::Divide | Self::Div | Self::Mod | Self::And | Self::Join => {
                Precedence::Product
            }
            Self::Power => Precedence::Power,
            _ => Precedence::Comparison,
        }
    }

    pub fn is_comparison(self) -> bool {
        self.precedence() == Precedence::Comparison
    }
}

impl Builtin {
    pub fn called(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|it| it.symbol().eq_ignore_ascii_case(name))
    }

    /// Whether it is one of our own, which the standard lacks and only maps may call.
    pub fn is_for_maps(self) -> bool {
        matches!(
            self,
            Self::Added | Self::Dropped | Self::GoesInto | Self::Lost | Self::NamesakesBefore
        )
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Atan | Self::Format | Self::Nvl | Self::Usedin | Self::ValueIn => 2,
            Self::Added | Self::Dropped | Self::Lost => 2,
            Self::NamesakesBefore => 3,
            _ => 1,
        }
    }
}
