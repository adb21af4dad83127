//! Running a user's edits as one.

use super::UntypedModel;
use crate::part21::SavedHeader;

/// Undoes the edits when it is dropped, unless they were committed. So a panic undoes them too.
struct Transaction<'m, M> {
    model: &'m mut M,
    untyped: fn(&mut M) -> &mut UntypedModel,
    header: Option<SavedHeader>,
}

/// `untyped` leads to what `model` wraps.
pub fn run<M, T, E>(
    model: &mut M,
    untyped: fn(&mut M) -> &mut UntypedModel,
    edits: impl FnOnce(&mut M) -> Result<T, E>,
) -> Result<T, E> {
    let header = Some(untyped(model).document.begin());
    let mut transaction = Transaction {
        model,
        untyped,
        header,
    };
    let value = edits(transaction.model)?;
    transaction.header = None;
    untyped(transaction.model).store_mut().commit();
    Ok(value)
}

impl<M> Drop for Transaction<'_, M> {
    fn drop(&mut self) {
        if let Some(header) = self.header.take() {
            (self.untyped)(self.model).document.undo(header);
        }
    }
}
