//! Rows as ascent's generated code wants them: tuples.

use crate::base::Value;
use crate::plan::Columns;

/// The most columns of a table that a compiled rule uses.
pub(super) const MAX_ARITY: usize = 19;

/// The tuples that ascent passes keys and rows in.
pub trait Tuple: Copy + 'static {
    const ARITY: usize;
    type Borrowed<'t>;
    type Array: AsRef<[Value]>;
    fn borrowed(&self) -> Self::Borrowed<'_>;
    fn array(self) -> Self::Array;
    fn from_fn(next: impl FnMut() -> Value) -> Self;
}

macro_rules! tuples {
    (@one $($field:ident)*) => {
        #[allow(unused_mut, unused_variables, clippy::unused_unit)]
        impl Tuple for ($(tuples!(@type $field),)*) {
            const ARITY: usize = <[&str]>::len(&[$(stringify!($field)),*]);
            type Borrowed<'t> = ($(&'t tuples!(@type $field),)*);
            type Array = [Value; <[&str]>::len(&[$(stringify!($field)),*])];

            #[inline(always)]
            fn borrowed(&self) -> Self::Borrowed<'_> {
                let ($($field,)*) = self;
                ($($field,)*)
            }

            #[inline(always)]
            fn array(self) -> Self::Array {
                let ($($field,)*) = self;
                [$($field),*]
            }

            #[inline(always)]
            fn from_fn(mut next: impl FnMut() -> Value) -> Self {
                $(let $field = next();)*
                ($($field,)*)
            }
        }
    };
    (@type $field:ident) => { Value };
    () => { tuples!(@one); };
    ($first:ident $($rest:ident)*) => { tuples!(@one $first $($rest)*); tuples!($($rest)*); };
}
tuples!(a b c d e f g h i j k l m n o p q r s);

/// Some columns of a row.
#[derive(Clone, Copy)]
pub struct Row<T>(pub T);

impl<T: Tuple> Row<T> {
    #[inline(always)]
    pub fn tuple_of_borrowed(&self) -> T::Borrowed<'_> {
        self.0.borrowed()
    }

    #[inline(always)]
    pub(super) fn of(row: &[Value], columns: Columns) -> Self {
        let mut rest = columns;
        Row(T::from_fn(|| {
            let column = rest.trailing_zeros();
            rest &= rest - 1;
            row[column as usize]
        }))
    }
}
