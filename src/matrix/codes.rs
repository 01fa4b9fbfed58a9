//! Single words that stand for the elements of any field, as the entries of sparse matrices do.
//!
//! In a narrow field the *code* of an element is its number. Most sparse matrices over a wide field have small
//! integers, which get codes of their own too. Any other element is added to a table, and its code is its place
//! there. So an element may have several codes, but 0 and 1 have only themselves.

use std::sync::{
    RwLock, RwLockReadGuard,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use crate::{Error, Field, Natural, Result, base::fallible::try_extend, field::Modulus};

/// In a wide field, the codes below this are numbers. With this bit set, they stand for the negatives of those.
const NEGATIVE: u64 = 1 << 62;

/// With this bit set, the rest of a code is a place in the table.
const TABULATED: u64 = 1 << 63;

pub(crate) struct Codes {
    field: Field,
    /// The numbers, each in the field's words.
    table: RwLock<Vec<u64>>,
    /// Whether a number found no room, and got a wrong code.
    has_failed: AtomicBool,
}

impl Codes {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone(), table: RwLock::default(), has_failed: AtomicBool::new(false) }
    }

    #[inline]
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// Does some work with codes of its own.
    pub fn scoped<R>(field: &Field, work: impl FnOnce(&Self) -> Result<R>) -> Result<R> {
        let codes = Self::new(field);
        let result = work(&codes);
        codes.check().and(result)
    }

    /// The characteristic, if the residues modulo it are their own codes.
    pub fn plain_prime(&self) -> Option<Modulus> {
        self.field
            .any_prime()
            .word()
            .copied()
            .filter(|prime| !self.field.is_wide() || prime.get() <= NEGATIVE)
    }

    fn table(&self) -> RwLockReadGuard<'_, Vec<u64>> {
        self.table.read().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// The memory that the table takes.
    pub fn bytes(&self) -> usize {
        if self.field.is_wide() { 8 * self.table().len() } else { 0 }
    }

    /// Fails if memory ran out for any code. No result may be used before this has been asked.
    pub fn check(&self) -> Result<()> {
        if self.has_failed.load(Relaxed) {
            Err(Error::out_of_memory(2 * self.bytes() as u128))
        } else {
            Ok(())
        }
    }

    /// A code for the element with a number.
    #[inline]
    pub fn code(&self, number: &Natural) -> u64 {
        match number.to_u64() {
            Some(word) if word < NEGATIVE || !self.field.is_wide() => word,
            _ => self.code_of_long(number),
        }
    }

    fn code_of_long(&self, number: &Natural) -> u64 {
        let size = (number < self.field.wide_characteristic()).then(|| self.field.neg(number).saturated());
        if let Some(size) = size.filter(|&size| size < NEGATIVE) {
            return NEGATIVE | size;
        }
        let mut table = self.table.write().unwrap_or_else(|poisoned| poisoned.into_inner());
        let place = table.len();
        if self.has_failed.load(Relaxed) || try_extend(&mut table, self.field.words()).is_err() {
            self.has_failed.store(true, Relaxed);
            return 1;
        }
        number.write_to(&mut table[place..]);
        TABULATED | place as u64
    }

    /// The number of the element with a code.
    #[inline]
    pub fn number(&self, code: u64) -> Natural {
        if code < NEGATIVE || !self.field.is_wide() { code.into() } else { self.long_number(code) }
    }

    fn long_number(&self, code: u64) -> Natural {
        match code & TABULATED {
            0 => self.field.neg(&(code - NEGATIVE).into()),
            _ => Natural::from_words(&self.table()[(code - TABULATED) as usize..][..self.field.words()]),
        }
    }

    /// The small integer that a code stands for modulo a large prime, if it is one.
    #[inline]
    fn integer(&self, code: u64) -> Option<i128> {
        let size = i128::from(code % NEGATIVE);
        let is_integer = code < TABULATED && self.field.any_prime().large().is_some();
        is_integer.then_some(if code < NEGATIVE { size } else { -size })
    }

    fn code_of_integer(&self, integer: i128) -> u64 {
        match u64::try_from(integer.unsigned_abs()) {
            Ok(size) if size < NEGATIVE => size | if integer < 0 { NEGATIVE } else { 0 },
            _ => self.code(&self.field.any_prime().reduce_signed(integer)),
        }
    }

    pub fn add(&self, a: u64, b: u64) -> u64 {
        match (self.integer(a), self.integer(b)) {
            (Some(a), Some(b)) => self.code_of_integer(a + b),
            _ if a == 0 || b == 0 => a | b,
            _ => self.code(&self.field.add(&self.number(a), &self.number(b))),
        }
    }

    pub fn mul(&self, a: u64, b: u64) -> u64 {
        match (self.integer(a), self.integer(b)) {
            (Some(a), Some(b)) => self.code_of_integer(a * b),
            _ if a <= 1 || b <= 1 => a * b,
            _ => self.code(&self.field.mul(&self.number(a), &self.number(b))),
        }
    }

    pub fn neg(&self, a: u64) -> u64 {
        match self.integer(a) {
            Some(a) => self.code_of_integer(-a),
            None if self.field.characteristic() == 2 => a,
            None => self.code(&self.field.neg(&self.number(a))),
        }
    }

    /// The inverse of an element that is not zero.
    pub fn inv(&self, a: u64) -> u64 {
        if a == 1 || a == NEGATIVE | 1 && self.field.is_wide() {
            return a;
        }
        self.code(&self.field.inv(&self.number(a)))
    }
}
