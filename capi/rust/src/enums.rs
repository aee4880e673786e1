//! The enumerations of midbf.h.

use std::os::raw::c_int;

macro_rules! enumeration {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $value:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$doc])* $variant = $value,)*
        }

        impl FromC for $name {
            fn from_c(value: c_int) -> Option<Self> {
                [$(Self::$variant),*].into_iter().find(|&variant| variant as c_int == value)
            }
        }
    };
}

pub(crate) trait FromC: Sized {
    /// None for a value that only a later version of the library knows.
    fn from_c(value: c_int) -> Option<Self>;
}

enumeration! {
    /// The kind of an [`Error`](crate::Error).
    #[non_exhaustive]
    Status {
        /// A size or a value is out of range.
        Argument = 1,
        /// NaN or Inf in points, factors or a callback's output.
        NotFinite = 2,
        /// A closure returned an error.
        Callback = 3,
        /// The progress closure asked to stop.
        Cancelled = 4,
        /// The memory limit, or a failed allocation.
        Memory = 5,
        /// The measured error is above the tolerance.
        Tolerance = 6,
        /// The phase is undersampled or not of low rank.
        Recovery = 7,
        /// A file cannot be read or written.
        Io = 8,
        /// Saved data is truncated, altered, foreign or newer.
        Format = 9,
        /// A fault in the library or in one that it uses.
        Internal = 10,
    }
}

enumeration! {
    /// Why a tolerance was not met, or why recovery failed.
    #[non_exhaustive]
    Cause {
        /// Double precision does not hold the phase that well.
        Rounding = 1,
        /// The kernel's own values are not that accurate.
        Noise = 2,
        /// A rank fixed in the options is too small.
        RankLimit = 3,
        /// A more accurate factorization does not fit.
        MemoryLimit = 4,
        /// The given rows and columns do not determine the phase.
        TooFewLines = 5,
        /// The points are too sparse to unwrap the phase.
        Undersampled = 6,
        /// The phase or the amplitude has no low-rank form.
        NotLowRank = 7,
        /// Tightening the factorization did not help enough.
        NotConverged = 8,
        /// The kernel has an edge or an outlier: it needs [`Check::Complete`].
        Edge = 9,
    }
}

enumeration! {
    /// One side of a kernel.
    Side {
        /// The points x.
        Rows = 0,
        /// The points xi.
        Columns = 1,
    }
}

enumeration! {
    /// What to apply.
    Operation {
        /// K: N values in, M out.
        Forward = 0,
        /// The transpose: M values in, N out.
        Transpose = 1,
        /// The conjugate transpose: M values in, N out.
        Adjoint = 2,
    }
}

enumeration! {
    /// A stage of a build.
    #[non_exhaustive]
    Stage {
        /// The recovery paths.
        Plan = 0,
        /// The low-rank phase and amplitude.
        Recovery = 1,
        /// Trees and the choice of levels.
        Layout = 2,
        /// The butterfly's factors.
        Build = 3,
        /// The measurement of the error.
        Check = 4,
    }
}

enumeration! {
    /// How a kernel is represented.
    #[non_exhaustive]
    Method {
        /// The library chooses.
        Auto = 0,
        /// Butterfly with shared real bases; needs a low-rank phase.
        Shared = 1,
        /// Butterfly with one complex basis for each pair of boxes.
        PerPair = 2,
        /// Direct sum over a low-rank phase; stores no entries.
        Direct = 3,
        /// The stored matrix.
        Dense = 4,
    }
}

enumeration! {
    /// How the error is measured. Only a complete check rules out a flaw in a few entries.
    #[non_exhaustive]
    Check {
        /// Complete up to 2^24 entries, or 2^30 if a sample shows an edge.
        Auto = 0,
        /// Reads every entry once.
        Complete = 1,
        /// Reads a few lines and a block; for kernels that are smooth in pieces.
        Sampled = 2,
    }
}

enumeration! {
    /// The arithmetic of an apply.
    #[non_exhaustive]
    Precision {
        /// Single precision where the tolerance allows.
        Auto = 0,
        /// Double precision throughout.
        Double = 1,
    }
}

enumeration! {
    /// How a wrapped phase is unwrapped.
    #[non_exhaustive]
    Unwrapping {
        /// Each line against a nearby one; works at Nyquist sampling.
        Chained = 0,
        /// First order along the path (Algorithms 4 and 6).
        Tree = 1,
        /// Uniform grids in one dimension (Algorithms 2 and 3).
        ThirdOrder = 2,
    }
}

enumeration! {
    /// How per-pair bases choose their far points.
    #[non_exhaustive]
    Sampling {
        /// Farthest-first, then checked on fresh points.
        Spread = 0,
        /// The points nearest to a Chebyshev grid on the box.
        MockChebyshev = 1,
    }
}

enumeration! {
    /// A size or a count of a factorization.
    #[non_exhaustive]
    Statistic {
        /// Memory held.
        Bytes = 0,
        /// Memory of a workspace for one vector.
        WorkspaceBytes = 1,
        /// Threads that an apply uses by default.
        Threads = 2,
        /// L: each level has 2^L pairs of boxes.
        Depth = 3,
        /// Levels of bases, on both sides together.
        Levels = 4,
        /// The largest rank of a basis.
        BasisRank = 5,
        /// 0 if it was built straight from entries.
        PhaseRank = 6,
        /// 32 or 64: the arithmetic of an apply.
        PrecisionBits = 7,
        /// In the levels, for one vector.
        GemmFlops = 8,
        /// Entries and carriers computed in one apply.
        Entries = 9,
    }
}

enumeration! {
    /// How a [`Block`](crate::Block) is represented.
    #[non_exhaustive]
    BlockType {
        /// A butterfly. A direct sum counts as one of rank 0.
        Butterfly = 0,
        /// A product of two thin matrices.
        LowRank = 1,
        /// Stored entries.
        Dense = 2,
        /// Corrections to a few entries of the other blocks.
        Patch = 3,
    }
}

enumeration! {
    /// The unit of a phase.
    #[non_exhaustive]
    Unit {
        /// `K = a exp(2 pi i Phi)`.
        Turns = 0,
        /// `K = a exp(i Phi)`.
        Radians = 1,
    }
}

enumeration! {
    /// What a vector's elements are.
    #[non_exhaustive]
    Type {
        /// [`Complex`](crate::Complex).
        ComplexDouble = 0,
        /// [`Complex32`](crate::Complex32).
        ComplexFloat = 1,
        /// `f64`.
        Double = 2,
        /// `f32`.
        Float = 3,
    }
}
