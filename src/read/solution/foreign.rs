//! Files that are known by their first bytes, and that are not read.

use crate::error::{Result, bail};

/// Refuses HDF5 and pickles, and says how to convert them.
pub(super) fn refuse(bytes: &[u8]) -> Result<()> {
    match bytes {
        _ if bytes.starts_with(b"MATLAB 7.3") => {
            bail!(
                Invalid,
                "this .mat file has version 7.3, which is HDF5; in MATLAB, save it again with save(name, '-v7')"
            )
        }
        [0x89, b'H', b'D', b'F', ..] => bail!(
            Invalid,
            "this is an HDF5 file; convert it in Python with f = h5py.File(name) and np.savez('u.npz', x=f['x'], u=f['u'])"
        ),
        [0x80, 2..=5, ..] => refuse_pickle(),
        _ => Ok(()),
    }
}

/// Reading a pickle runs its code.
pub(super) fn refuse_pickle<T>() -> Result<T> {
    bail!(
        Invalid,
        "this file holds a Python pickle, which is not safe to read; load it in Python, and save plain arrays with \
         np.savez('u.npz', x=x, u=u)"
    )
}
