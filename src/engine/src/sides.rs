//! The three versions that take part in a merge: the base, ours and theirs.

/// One of the two versions that are being merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The version that is merged into. In `git merge`, this is the current branch.
    Ours,
    /// The version that is merged in.
    Theirs,
}

impl Side {
    /// Ours, then theirs.
    pub const BOTH: [Self; 2] = [Self::Ours, Self::Theirs];

    /// The opposite side.
    pub fn other(self) -> Self {
        match self {
            Self::Ours => Self::Theirs,
            Self::Theirs => Self::Ours,
        }
    }

    /// `"ours"` or `"theirs"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ours => "ours",
            Self::Theirs => "theirs",
        }
    }

    /// What a sentence calls the side if it has no name. "Theirs" has no possessive form.
    #[doc(hidden)]
    pub fn noun(self) -> &'static str {
        match self {
            Self::Ours => "our side",
            Self::Theirs => "their side",
        }
    }
}

/// One value for each of the three versions, such as their texts or a range of lines in each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sides<T> {
    /// The value for the common ancestor.
    pub base: T,
    /// The value for [`Side::Ours`].
    pub ours: T,
    /// The value for [`Side::Theirs`].
    pub theirs: T,
}

impl<T> Sides<T> {
    /// Groups three values. The base comes first.
    pub fn new(base: T, ours: T, theirs: T) -> Self {
        Self { base, ours, theirs }
    }

    /// Converts the base, ours and theirs, in that order.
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

    /// Pairs each value with the value of the same version in `other`.
    pub fn zip<U>(self, other: Sides<U>) -> Sides<(T, U)> {
        Sides::new(
            (self.base, other.base),
            (self.ours, other.ours),
            (self.theirs, other.theirs),
        )
    }

    /// Borrows all three values.
    pub fn as_ref(&self) -> Sides<&T> {
        Sides::new(&self.base, &self.ours, &self.theirs)
    }

    /// Exchanges ours and theirs.
    pub fn swapped(self) -> Self {
        Self::new(self.base, self.theirs, self.ours)
    }

    /// Exchanges ours and theirs if necessary, so that the value of `side` is in `theirs`. Code can
    /// then be written for one direction only. Calling it again with the same `side` undoes it.
    pub(crate) fn with_theirs(self, side: Side) -> Self {
        match side {
            Side::Ours => self.swapped(),
            Side::Theirs => self,
        }
    }

    /// The value of one side.
    pub fn side(&self, side: Side) -> &T {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }

    /// The value of one side, for changing it.
    pub fn side_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Ours => &mut self.ours,
            Side::Theirs => &mut self.theirs,
        }
    }

    /// The base, ours and theirs, in that order.
    pub fn into_array(self) -> [T; 3] {
        [self.base, self.ours, self.theirs]
    }
}

impl<T: PartialEq> Sides<T> {
    /// The merged value, if at most one side changed it or both made the same change. Git calls
    /// this a trivial merge.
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
    /// Borrows all three vectors as slices.
    pub fn as_slices(&self) -> Sides<&[T]> {
        self.as_ref().map(Vec::as_slice)
    }
}
