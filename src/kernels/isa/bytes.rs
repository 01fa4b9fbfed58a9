//! Moving values to and from slices of bytes, for the vector loads and stores of each architecture.

/// A value from the first bytes of a slice.
#[inline(always)]
pub(super) fn read<T: bytemuck::Pod>(bytes: &[u8]) -> T {
    bytemuck::pod_read_unaligned(&bytes[..size_of::<T>()])
}

/// Writes a value over the first bytes of a slice.
#[inline(always)]
pub(super) fn write<T: bytemuck::Pod>(value: T, bytes: &mut [u8]) {
    bytes[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value));
}
