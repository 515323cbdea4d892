//! Writes a file whole or not at all, and says in plain words why a file cannot be used.

use crate::error::{Error, Result, unusable};
use std::fs::{DirEntry, File, Metadata};
use std::io::{BufWriter, ErrorKind, Seek};
use std::path::Path;
use std::time::Duration;
use tempfile::NamedTempFile;

const DRAFT_PREFIX: &str = ".firstloss-";
const DRAFT_SUFFIX: &str = ".part";
/// Where no lock can tell, a draft of this age has no writer any more.
const STALE_AFTER: Duration = Duration::from_secs(24 * 3600);

/// Writes a draft beside the file, which takes its place once all is on disk. Whatever fails, one of them is whole.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> std::io::Result<()>) -> Result<()> {
    let attempt = || {
        let target = std::fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let old = std::fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
            return Err(std::io::Error::other("it is read-only, or not an ordinary file"));
        }
        let draft = new_draft(target.parent().unwrap_or(&target))?;
        let has_same_access = old.is_none_or(|old| give_access_of(&old, draft.as_file()));
        let mut writer = BufWriter::new(draft.as_file());
        write(&mut writer)?;
        sync(writer.into_inner()?)?;
        if has_same_access { rename(draft, &target).map(drop) } else { copy_over(draft, &target) }
    };
    attempt().map_err(|error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => unusable!("{} cannot be written: its folder does not exist.", path.display()),
        _ => unusable!("{} cannot be written: {}.", path.display(), cause(&error)),
    })
}

fn new_draft(folder: &Path) -> std::io::Result<NamedTempFile> {
    remove_abandoned_drafts(folder);
    let draft = tempfile::Builder::new()
        .prefix(DRAFT_PREFIX)
        .suffix(DRAFT_SUFFIX)
        .make_in(folder, |path| File::create_new(path))?;
    // Some network drives have no locks.
    drop(draft.as_file().try_lock());
    Ok(draft)
}

/// Gives the draft the old file's group and mode, and its owner where that is allowed. Says whether it now has the
/// first two, as a drive may refuse a change that is not needed, or accept one that it does not make.
#[cfg(unix)]
fn give_access_of(old: &Metadata, draft: &File) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    drop(fchown(draft, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(draft, None, Some(old.gid()))));
    drop(draft.set_permissions(old.permissions()));
    draft.metadata().is_ok_and(|new| new.gid() == old.gid() && new.mode() == old.mode())
}

/// On Windows a file takes its rights from its folder.
#[cfg(not(unix))]
fn give_access_of(_: &Metadata, _: &File) -> bool {
    true
}

/// Waits until the file is on disk, unless the drive offers no such wait. A full or failing drive is still an error.
fn sync(file: &File) -> std::io::Result<()> {
    // Windows's "invalid function" and "not supported", and macOS's ENOTTY and ENOTSUP, have no kind of their own.
    let codes: &[i32] = if cfg!(windows) { &[1, 50] } else { &[25, 45] };
    let is_refusal = |error: &std::io::Error| {
        matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput | ErrorKind::PermissionDenied)
            || error.raw_os_error().is_some_and(|code| codes.contains(&code))
    };
    file.sync_all().or_else(|error| if is_refusal(&error) { Ok(()) } else { Err(error) })
}

/// The standard library renames on Windows paths of 260 characters or more, where the `persist` of tempfile fails.
fn rename(draft: NamedTempFile, target: &Path) -> std::io::Result<File> {
    std::fs::rename(draft.path(), target)?;
    let (file, mut old_name) = draft.into_parts();
    old_name.disable_cleanup(true);
    Ok(file)
}

/// Writes into the old file, which so keeps a group or mode that the draft cannot be given. Meanwhile the draft has a
/// name that the user can see, and that no later save sweeps up.
fn copy_over(draft: NamedTempFile, target: &Path) -> std::io::Result<()> {
    let mut old = File::options().write(true).open(target)?;
    let spare = target.with_added_extension("saving");
    let mut new = rename(draft, &spare)?;
    let mut copy = || {
        new.rewind()?;
        let length = std::io::copy(&mut new, &mut old)?;
        old.set_len(length)?;
        sync(&old)
    };
    copy()
        .map_err(|error| std::io::Error::other(format!("{}. Its content is in {}", cause(&error), spare.display())))?;
    std::fs::remove_file(spare)
}

/// Those that a killed save has left. One that cannot be removed does no harm.
fn remove_abandoned_drafts(folder: &Path) {
    let is_draft = |entry: &DirEntry| {
        entry.file_name().to_str().is_some_and(|name| name.starts_with(DRAFT_PREFIX) && name.ends_with(DRAFT_SUFFIX))
    };
    for draft in std::fs::read_dir(folder).into_iter().flatten().flatten().filter(is_draft) {
        if is_abandoned(&draft.path()).unwrap_or(false) {
            drop(std::fs::remove_file(draft.path()));
        }
    }
}

/// A writer locks its draft before it writes a byte, and the system lets go if the writer dies.
fn is_abandoned(draft: &Path) -> std::io::Result<bool> {
    let file = File::open(draft)?;
    let metadata = file.metadata()?;
    let is_stale = metadata.modified()?.elapsed().is_ok_and(|age| age > STALE_AFTER);
    Ok(is_stale || (metadata.len() > 0 && file.try_lock().is_ok()))
}

/// The end of a sentence such as "claims.xlsx cannot be read: …".
pub fn cause(error: &std::io::Error) -> String {
    // Windows's codes for a sharing violation and a lock violation.
    let is_held = cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33));
    match error.kind() {
        kind if is_held || kind == ErrorKind::ResourceBusy => {
            "it is open in another program, such as Excel. Close it there and try again".into()
        }
        // Windows also says this of replacing a file that is open.
        ErrorKind::PermissionDenied if cfg!(windows) => {
            "it is open in another program, such as Excel, or you have no right to it. Close it there and try again"
                .into()
        }
        ErrorKind::PermissionDenied => "you have no right to it".into(),
        _ => error.to_string(),
    }
}

/// Whether writing to `output` would replace `input`, by whichever links or drive letters they are reached.
///
/// The input is only touched if it has the output's name, as it may lie on a network that does not answer.
pub fn would_replace(output: &Path, input: &Path) -> bool {
    input.file_name().is_some_and(|name| is_named(output, &name.to_string_lossy()))
        && same_file::is_same_file(output, input).unwrap_or(false)
}

/// Whether there is a file at `path` that has this name in any case, or that is a link to one.
pub fn is_named(path: &Path, name: &str) -> bool {
    let has_name = |path: &Path| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
    std::fs::canonicalize(path).is_ok_and(|target| has_name(path) || has_name(&target))
}

pub fn refusal_to_replace(input: &Path) -> Error {
    unusable!("{} is one of the inputs, so it is not replaced. Choose another name.", input.display())
}
