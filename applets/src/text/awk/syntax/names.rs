//! The built-in functions and the special variables.

use std::ops::RangeInclusive;

/// Declares an enum whose variants have names, and perhaps more, in a table of the same order.
macro_rules! named {
    ($(#[$about:meta])* enum $name:ident: $more:ty { $($variant:ident $spelling:literal $($value:expr)?,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Copy, PartialEq, PartialOrd)]
        pub enum $name {
            $($variant),+
        }

        impl $name {
            const TABLE: &[(&str, Self, $more)] = &[$(($spelling, Self::$variant, ($($value)?))),+];

            pub fn named(name: &[u8]) -> Option<Self> {
                Self::TABLE.iter().find(|entry| entry.0.as_bytes() == name).map(|entry| entry.1)
            }

            pub fn name(self) -> &'static str {
                Self::TABLE[self as usize].0
            }
        }
    };
}

const ANY: u8 = u8::MAX;

named! {
    /// A built-in function, with the least and the most arguments that it takes. Those that give strings come last.
    enum Builtin: [u8; 2] {
        Negate "-" [1, 1],
        Atan2 "atan2" [2, 2],
        Cos "cos" [1, 1],
        Exp "exp" [1, 1],
        Int "int" [1, 1],
        Log "log" [1, 1],
        Sin "sin" [1, 1],
        Sqrt "sqrt" [1, 1],
        Rand "rand" [0, 0],
        Srand "srand" [0, 1],
        And "and" [2, ANY],
        Or "or" [2, ANY],
        Xor "xor" [2, ANY],
        Compl "compl" [1, 1],
        Lshift "lshift" [2, 2],
        Rshift "rshift" [2, 2],
        Strtonum "strtonum" [1, 1],
        Length "length" [0, 1],
        Index "index" [2, 2],
        Match "match" [2, 3],
        Sub "sub" [2, 3],
        Gsub "gsub" [2, 3],
        Split "split" [2, 4],
        Patsplit "patsplit" [2, 4],
        Asort "asort" [1, 3],
        Asorti "asorti" [1, 3],
        Isarray "isarray" [1, 1],
        Close "close" [1, 1],
        Fflush "fflush" [0, 1],
        System "system" [1, 1],
        Systime "systime" [0, 0],
        Mktime "mktime" [1, 2],
        Substr "substr" [2, 3],
        Sprintf "sprintf" [1, ANY],
        Tolower "tolower" [1, 1],
        Toupper "toupper" [1, 1],
        Gensub "gensub" [3, 4],
        Strftime "strftime" [0, 3],
        Typeof "typeof" [1, 1],
    }
}

impl Builtin {
    #[inline(always)]
    pub fn is_numeric(self) -> bool {
        self < Self::Substr
    }

    pub fn argument_counts(self) -> RangeInclusive<usize> {
        let [least, most] = Self::TABLE[self as usize].2;
        least.into()..=if most == ANY { usize::MAX } else { most.into() }
    }
}

named! {
    /// A special variable. These are the first globals, and those whose assignment has an effect are the very first.
    enum Special: () {
        Nf "NF",
        Fs "FS",
        Fpat "FPAT",
        Fieldwidths "FIELDWIDTHS",
        Rs "RS",
        Ofs "OFS",
        Ors "ORS",
        Convfmt "CONVFMT",
        Ofmt "OFMT",
        Ignorecase "IGNORECASE",
        Nr "NR",
        Fnr "FNR",
        Filename "FILENAME",
        Rt "RT",
        Subsep "SUBSEP",
        Rstart "RSTART",
        Rlength "RLENGTH",
        Errno "ERRNO",
        Argc "ARGC",
        Argind "ARGIND",
        Argv "ARGV",
        Environ "ENVIRON",
        Procinfo "PROCINFO",
    }
}

impl Special {
    pub const COUNT: usize = Self::TABLE.len();

    pub fn at(index: usize) -> Option<Self> {
        Self::TABLE.get(index).map(|entry| entry.1)
    }

    pub fn is_setting(self) -> bool {
        self <= Self::Ignorecase
    }
}
