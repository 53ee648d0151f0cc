//! The methods that all structures built on a [`DynamicScore`](super::DynamicScore) share.

/// Defines what a type with a `DynamicScore` in its field `scores` passes on unchanged.
macro_rules! forward_to_scores {
    () => {
        /// Replaces a symbol of the text.
        ///
        /// # Errors
        ///
        /// [`Error::OutOfRange`](crate::Error::OutOfRange) if there is no such position.
        #[inline(always)]
        pub fn set_text(&mut self, position: usize, symbol: S) -> Result<()> {
            self.scores.set_text(position, symbol)
        }

        /// Replaces a symbol of the pattern.
        ///
        /// # Errors
        ///
        /// [`Error::OutOfRange`](crate::Error::OutOfRange) if there is no such position.
        #[inline(always)]
        pub fn set_pattern(&mut self, position: usize, symbol: S) -> Result<()> {
            self.scores.set_pattern(position, symbol)
        }

        $crate::scores::strings::string_accessors!(scores.strings);

        /// The engine now in use. Under `Auto` it is `Amortized` while any block has a table.
        pub fn engine(&self) -> ScoreEngine {
            self.scores.engine()
        }

        /// How often a block's table has been built or brought up to date, construction included.
        pub fn rebuilds(&self) -> u64 {
            self.scores.rebuilds()
        }
    };
}
pub(super) use forward_to_scores;

/// Defines `new` and `with_engine` for a type that has `with_options`.
macro_rules! score_constructors {
    ($($name:ident: $kind:ty),*) => {
        /// Copies the strings, and lets [`ScoreEngine::Auto`] choose how to answer.
        ///
        /// # Errors
        ///
        /// As for [`with_options`](Self::with_options).
        pub fn new(pattern: &[S], text: &[S] $(, $name: $kind)*) -> Result<Self> {
            Self::with_engine(pattern, text $(, $name)*, ScoreEngine::Auto)
        }

        /// Like [`new`](Self::new), with the given engine.
        ///
        /// # Errors
        ///
        /// As for [`with_options`](Self::with_options).
        pub fn with_engine(
            pattern: &[S],
            text: &[S],
            $($name: $kind,)*
            engine: ScoreEngine,
        ) -> Result<Self> {
            Self::with_options(pattern, text $(, $name)*, ScoreOptions::default().engine(engine))
        }
    };
}
pub(super) use score_constructors;
