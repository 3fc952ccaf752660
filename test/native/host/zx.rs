//! The stream part of the zx crate. Each write prints what it did, so a fixture's output is its behaviour.
use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub mod sys {
    #[cfg(not(option_removed))]
    pub const ZX_STREAM_APPEND: u32 = 1;

    pub unsafe fn zx_stream_writev(handle: u32, options: u32, _: *const u8, _: usize, _: *mut usize) -> i32 {
        println!("raw write to {handle} with {options}");
        0
    }
}

macro_rules! flags {
    ($name:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name(u32);
        impl $name {
            pub const fn empty() -> Self {
                Self(0)
            }
            pub const fn from_bits_retain(bits: u32) -> Self {
                Self(bits)
            }
            pub fn contains(self, other: Self) -> bool {
                self.0 & other.0 == other.0
            }
            pub const fn union(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
            pub fn insert(&mut self, other: Self) {
                self.0 |= other.0;
            }
        }
        impl std::ops::BitOr for $name {
            type Output = Self;
            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }
    };
}
flags!(StreamOptions);
flags!(StreamWriteOptions);

impl StreamOptions {
    pub const MODE_READ: Self = Self(1);
    pub const MODE_WRITE: Self = Self(2);
    pub const MODE_APPEND: Self = Self(4);
}

#[cfg(not(option_removed))]
impl StreamWriteOptions {
    pub const APPEND: Self = Self(sys::ZX_STREAM_APPEND);
}

#[derive(Debug, PartialEq)]
pub struct Status(pub i32);

pub struct Vmo(Rc<RefCell<Vec<u8>>>);

impl Vmo {
    pub fn seeded() -> Self {
        Self(Rc::new(RefCell::new(b"seed.".to_vec())))
    }
}

pub struct Stream {
    bytes: Rc<RefCell<Vec<u8>>>,
    is_writable: bool,
    appends: Cell<bool>,
    seek: Cell<usize>,
}

impl Stream {
    pub fn create(options: StreamOptions, vmo: &Vmo, seek: usize) -> Result<Self, Status> {
        let is_writable = options.contains(StreamOptions::MODE_WRITE);
        let appends = options.contains(StreamOptions::MODE_APPEND).into();
        Ok(Self { bytes: vmo.0.clone(), is_writable, appends, seek: seek.into() })
    }

    pub fn write(&self, options: StreamWriteOptions, data: &[u8]) -> Result<usize, Status> {
        if !self.is_writable {
            return Err(Status(-30));
        }
        let mut bytes = self.bytes.borrow_mut();
        let start = if options.0 == 1 || self.appends.get() { bytes.len() } else { self.seek.get() };
        let end = bytes.len().min(start + data.len());
        bytes.splice(start..end, data.iter().copied());
        self.seek.set(start + data.len());
        println!("from {start}: {}", String::from_utf8_lossy(&bytes));
        Ok(data.len())
    }

    pub fn writev(&self, options: StreamWriteOptions, parts: &[&[u8]]) -> Result<usize, Status> {
        self.write(options, &parts.concat())
    }

    pub fn seek(&self, offset: usize) {
        self.seek.set(offset);
    }

    pub fn get_mode_append(&self) -> Result<u8, Status> {
        Ok(self.appends.get().into())
    }

    pub fn set_mode_append(&self, value: &u8) -> Result<(), Status> {
        self.appends.set(*value != 0);
        Ok(())
    }
}
