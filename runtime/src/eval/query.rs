//! QUERY, and the questions that schemas ask with it.

use super::value::{Repr, Value};
use super::{budget, caveat, trace};
use crate::Logical;
use crate::schema::AggregateKind;

const MOST_TRACED_MEMBERS: usize = 4;

type Test<'a, 'm> = &'a dyn Fn(&Value<'m>) -> bool;

// Each public method is a shell around one that is not generic, so that rules compile quickly.
impl<'m> Value<'m> {
    /// `QUERY(x <* self | keep)`
    pub fn query(&self, keep: impl Fn(&Self) -> bool) -> Self {
        self.query_by(&keep)
    }

    /// `SIZEOF(QUERY(x <* self | keep))`
    pub fn count(&self, keep: impl Fn(&Self) -> bool) -> Self {
        self.count_by(&keep)
    }

    /// `SIZEOF(QUERY(x <* self | keep)) = 0`
    pub fn none(&self, keep: impl Fn(&Self) -> bool) -> Logical {
        !self.any_by(&keep)
    }

    /// `SIZEOF(QUERY(x <* self | keep)) > 0`
    pub fn any(&self, keep: impl Fn(&Self) -> bool) -> Logical {
        self.any_by(&keep)
    }

    fn query_by(&self, keep: Test<'_, 'm>) -> Self {
        let kind = match self.shape() {
            None => return Self::UNSET,
            Some((AggregateKind::Array, _)) => return self.array_query(keep),
            Some((kind, _)) => kind,
        };
        let select = || {
            let mut kept = Vec::new();
            self.for_each_candidate(|member| {
                if member.passes(keep) {
                    kept.push(member.clone());
                }
            });
            kept
        };
        // Many members would fill a trace before it comes to the one that offends.
        if self.members().len() > MOST_TRACED_MEMBERS {
            Self::collection(kind, trace::muted(select))
        } else {
            Self::collection(kind, select())
        }
    }

    /// An array keeps its indices, and has `?` at those whose members do not pass.
    fn array_query(&self, keep: Test<'_, 'm>) -> Self {
        self.each(|member| {
            let is_kept = budget::spend(1) && member.exists() && member.passes(keep);
            if is_kept { member.clone() } else { Self::UNSET }
        })
    }

    fn count_by(&self, keep: Test<'_, 'm>) -> Self {
        if matches!(self.shape(), None | Some((AggregateKind::Array, _))) {
            return self.size();
        }
        let mut count = 0;
        self.for_each_candidate(|member| count += usize::from(member.passes(keep)));
        Self::of_count(count)
    }

    fn any_by(&self, keep: Test<'_, 'm>) -> Logical {
        self.find_witnesses(keep, |_| false)
    }

    /// Whether any member passes `test`. Each one that does so beyond doubt goes to `found`, which
    /// says whether to look for more. One such witness decides, whatever the others could not read.
    #[inline]
    pub(super) fn find_witnesses(
        &self,
        test: Test<'_, 'm>,
        mut found: impl FnMut(Self) -> bool,
    ) -> Logical {
        if matches!(self.shape(), None | Some((AggregateKind::Array, _))) {
            return self.size().greater_than(0);
        }
        let mut answer = Logical::False;
        for member in self.members() {
            if !budget::spend(1) {
                break;
            }
            if member.is_unset() {
                continue;
            }
            let (passes, is_in_doubt) = caveat::doubt_of(|| member.passes(test));
            if is_in_doubt {
                answer = answer.max(Logical::Unknown);
            } else if passes {
                answer = Logical::True;
                if !found(member) {
                    break;
                }
            }
        }
        if answer == Logical::Unknown {
            caveat::doubt();
        }
        answer
    }

    /// Visits the members that exist, for as long as the budget lasts. Those of a collection are not copied.
    #[inline]
    fn for_each_candidate(&self, mut visit: impl FnMut(&Self)) {
        let mut offer = |member: &Self| {
            let is_covered = budget::spend(1);
            if is_covered && member.exists() {
                visit(member);
            }
            is_covered
        };
        match &self.0 {
            Repr::Collection(_, collection) => collection.items.iter().all(offer),
            _ => self.members().all(|it| offer(&it)),
        };
    }

    #[inline]
    fn passes(&self, test: Test<'_, 'm>) -> bool {
        if trace::is_on() {
            self.passes_traced(test)
        } else {
            test(self)
        }
    }

    #[cold]
    fn passes_traced(&self, test: Test<'_, 'm>) -> bool {
        trace::keep_if(|| {
            if let Repr::Instance(cx, index) = self.0 {
                let path = cx.store.reference(index).to_string();
                trace::note(path, || cx.store.kind(index).name.clone());
            }
            test(self)
        })
    }
}
