//! Which subjects count, and what rows show of where each is.

use pyre_engine::block::Query;

#[derive(Default)]
pub struct Options {
    /// Whether rows show their section, and their job.
    pub shows_sections: bool,
    pub shows_jobs: bool,
    /// Whether no run of the scope may have subjects of two jobs.
    pub separates_jobs: bool,
    /// Matches the headers, in place of those of the services.
    pub section_start: Option<Query>,
    /// Finds the titles of the wanted sections.
    pub section: Option<Query>,
    /// Finds the names of the wanted jobs.
    pub job: Option<Query>,
    /// Whether the scripts that GitHub echoes are left out.
    pub omits_scripts: bool,
    pub from: Option<Query>,
    pub until: Option<Query>,
}

impl Options {
    pub fn needs_sections(&self) -> bool {
        self.shows_sections || self.section.is_some() || self.section_start.is_some()
    }

    /// Whether anything is asked that an [`Outline`](super::Outline) must be kept for.
    pub fn needs_outline(&self) -> bool {
        self.needs_sections() || self.shows_jobs || self.selects_stretches() || self.has_range()
    }

    /// Whether a line counts or not by its job, its section, or its being in a script.
    pub fn selects_stretches(&self) -> bool {
        self.section.is_some() || self.job.is_some() || self.omits_scripts
    }

    pub fn has_range(&self) -> bool {
        self.from.is_some() || self.until.is_some()
    }

    /// Whether there is only a range from the start of the input, which cannot open again.
    pub fn has_one_range(&self) -> bool {
        self.from.is_none() && self.until.is_some()
    }
}
