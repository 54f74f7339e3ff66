//! GitHub's zip may hold each line twice: in the member of its job, and in that of its step. A run that counts,
//! lists sections or picks the best of each member is told.

use std::sync::Once;

use bstr::ByteSlice;
use foldhash::HashSet;

use super::options::Options;
use super::render::{self, Key, MemberKind};
use super::stream::{Peeking, Stream};
use super::unpack::{Archive, Member};
use super::walk::Archives;
use crate::system::report;

/// No more jobs are remembered, so that memory stays bounded. A run of GitHub has a few hundred at most.
const MOST_JOBS: usize = 10_000;

/// Watches the members of one archive as they are read.
pub struct Copies {
    /// The jobs that have been seen, and in which kind of member. None, if there is nothing to tell.
    seen: Option<HashSet<(Key, MemberKind)>>,
    /// The options that leave out the folders.
    fix: &'static str,
}

impl Copies {
    pub fn new(options: &Options) -> Copies {
        let fix = if options.selection.archives == Archives::Directories { "-g '!*/'" } else { "--archives -g '!*/'" };
        Copies { seen: options.warns_of_copies.then(HashSet::default), fix }
    }

    /// Gives the `member` back, with all its bytes still to be read.
    pub fn watch(&mut self, archive: &Archive, member: Member) -> Member {
        if !self.is_named_as_copy(&member.name) {
            return member;
        }
        let bytes = member.bytes.map(|bytes| {
            let mut bytes = Peeking::new(bytes, false);
            if bytes.decide(|sample| Some(render::starts_as_job_log(sample.bytes))) {
                self.tell(archive);
            }
            Box::new(bytes) as Stream
        });
        Member { bytes, ..member }
    }

    /// Whether the job of this `member` has been seen in the other kind of member.
    fn is_named_as_copy(&mut self, member: &[u8]) -> bool {
        let (Some(seen), Some((job, kind))) = (&mut self.seen, render::job_of_member(member)) else { return false };
        let other = match kind {
            MemberKind::Job => MemberKind::Step,
            MemberKind::Step => MemberKind::Job,
            MemberKind::System => return false,
        };
        if seen.len() < MOST_JOBS {
            seen.insert((Key::of(job), kind));
        }
        seen.contains(&(Key::of(job), other))
    }

    fn tell(&mut self, archive: &Archive) {
        static TOLD: Once = Once::new();

        self.seen = None;
        let (path, fix) = (archive.path_of(b""), self.fix);
        TOLD.call_once(|| {
            report::remark(format_args!(
                "{}: lines are read twice, in their job's file and in their step's; {fix} reads each once",
                path.as_bstr()
            ))
        });
    }
}
