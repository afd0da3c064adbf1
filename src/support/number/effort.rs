//! About how many ordinary steps an operation on huge integers is worth, beyond reading them.
//! Each size is in bytes.

/// One step takes about as long as reading 256 bytes of a number.
pub fn of_reading(bytes: usize) -> usize {
    1 + bytes / 256
}

/// Multiplication takes a little over the 1.5th power of the length.
pub fn of_product(left_bytes: usize, right_bytes: usize) -> usize {
    let longer = left_bytes.max(right_bytes);
    let shorter = left_bytes.min(right_bytes);
    (longer / 4).saturating_mul((shorter / 8).isqrt())
}

pub fn of_quotient(dividend: usize, divisor: usize) -> usize {
    of_product(dividend.saturating_sub(divisor), divisor).saturating_mul(4)
}

/// The greatest common divisor takes a pass over the number for each of its bits.
pub fn of_gcd(left_bytes: usize, right_bytes: usize) -> usize {
    let longer = left_bytes.max(right_bytes);
    (longer / 48).saturating_mul(longer)
}

/// Writing the huge integers that are in `text`, or reading them.
pub fn of_digits(text: &str) -> usize {
    let lengths = text
        .as_bytes()
        .split(|byte| !byte.is_ascii_digit())
        .map(<[u8]>::len);
    lengths
        .map(|length| of_product(length, length))
        .fold(0, usize::saturating_add)
}
