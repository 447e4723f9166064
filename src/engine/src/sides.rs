//! Three versions of anything: the common ancestor and the two that grew from it.

/// One of the two versions being merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Ours,
    Theirs,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Ours, Self::Theirs];

    pub fn other(self) -> Self {
        match self {
            Self::Ours => Self::Theirs,
            Self::Theirs => Self::Ours,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Ours => "ours",
            Self::Theirs => "theirs",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sides<T> {
    pub base: T,
    pub ours: T,
    pub theirs: T,
}

impl<T> Sides<T> {
    pub fn new(base: T, ours: T, theirs: T) -> Self {
        Self { base, ours, theirs }
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Sides<U> {
        Sides::new(convert(self.base), convert(self.ours), convert(self.theirs))
    }

    /// Converts all three, or gives `None` as soon as one does not convert.
    pub fn try_map<U>(self, mut convert: impl FnMut(T) -> Option<U>) -> Option<Sides<U>> {
        Some(Sides::new(
            convert(self.base)?,
            convert(self.ours)?,
            convert(self.theirs)?,
        ))
    }

    pub fn zip<U>(self, other: Sides<U>) -> Sides<(T, U)> {
        Sides::new(
            (self.base, other.base),
            (self.ours, other.ours),
            (self.theirs, other.theirs),
        )
    }

    pub fn as_ref(&self) -> Sides<&T> {
        Sides::new(&self.base, &self.ours, &self.theirs)
    }

    pub fn swapped(self) -> Self {
        Self::new(self.base, self.theirs, self.ours)
    }

    /// Swapped if need be, so that `side` is theirs. Doing it again undoes it.
    pub fn with_theirs(self, side: Side) -> Self {
        match side {
            Side::Ours => self.swapped(),
            Side::Theirs => self,
        }
    }

    pub fn side_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Ours => &mut self.ours,
            Side::Theirs => &mut self.theirs,
        }
    }

    pub fn side(&self, side: Side) -> &T {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }

    pub fn into_array(self) -> [T; 3] {
        [self.base, self.ours, self.theirs]
    }
}

impl<T: PartialEq> Sides<T> {
    /// The merged value, if at most one side changed it or both made the same change.
    pub fn trivial(self) -> Option<T> {
        if self.base == self.ours {
            Some(self.theirs)
        } else if self.base == self.theirs || self.ours == self.theirs {
            Some(self.ours)
        } else {
            None
        }
    }
}

impl<T> Sides<Vec<T>> {
    pub fn as_slices(&self) -> Sides<&[T]> {
        self.as_ref().map(Vec::as_slice)
    }
}
