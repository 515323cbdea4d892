//! A failed save loses nothing, and a drive that refuses a nicety does not stop one.

use crate::support::*;
use firstloss::disk::write_atomically;
use firstloss::study::Study;
use std::io::{BufRead, Write};
use std::process::{Command, Stdio};

const HALF_WRITTEN: &str = "FIRSTLOSS_TEST_HALF_WRITTEN";

#[test]
fn a_process_killed_while_saving_leaves_the_old_file_whole_and_its_draft_is_swept_up() {
    if let Some(path) = std::env::var_os(HALF_WRITTEN) {
        let stall = |file: &mut std::io::BufWriter<&std::fs::File>| {
            file.write_all(&[0; 100_000])?;
            file.flush()?;
            println!("writing");
            std::io::stdin().read_line(&mut String::new()).map(drop)
        };
        return write_atomically(path.as_ref(), stall).unwrap();
    }
    let (folder, study) = (Folder::new(), Study::sample());
    study.save(&folder.path("a.firstloss")).unwrap();
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args(["killed_while_saving", "--nocapture"])
        .env(HALF_WRITTEN, folder.path("a.firstloss"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(
        std::io::BufReader::new(child.stdout.take().unwrap()).lines().any(|line| line.unwrap().ends_with("writing"))
    );
    let drafts = || {
        let files = std::fs::read_dir(folder.0.path()).unwrap().flatten();
        files.filter(|file| file.path().extension().is_some_and(|ending| ending == "part")).count()
    };
    study.save(&folder.path("b.firstloss")).unwrap();
    assert_eq!(drafts(), 1, "the draft of a save that is under way stays");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.study("a.firstloss").fingerprint(), study.fingerprint());
    study.save(&folder.path("b.firstloss")).unwrap();
    assert_eq!(drafts(), 0);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.txt");
    std::fs::write(&path, "old").unwrap();
    says(
        write_atomically(&path, |file| file.write_all(b"new").and(Err(std::io::Error::other("disk full"))))
            .unwrap_err(),
        &["kept.txt", "disk full"],
    );
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap().as_str(), std::fs::read_dir(folder.path()).unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn a_path_beyond_260_characters_is_written_and_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let deep = folder.path().join(["A cedant with a long name"; 12].join("/"));
    std::fs::create_dir_all(&deep).unwrap();
    for content in ["first", "second"] {
        write_atomically(&deep.join("a.txt"), |file| file.write_all(content.as_bytes())).unwrap();
        assert_eq!(std::fs::read_to_string(deep.join("a.txt")).unwrap(), content);
    }
}

#[cfg(target_os = "linux")]
mod on_a_share {
    use super::*;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    const SAVE: &str = "price --profile profile.csv --save a.firstloss";

    /// Saves over a team's file while some calls of the system fail with a code. Gives whether the save succeeded.
    fn save_while_failing(folder: &Folder, calls: &[&str], code: &str) -> bool {
        let path = folder.write("a.firstloss", "old ".repeat(100_000));
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o660)).unwrap();
        // Only the superuser can give a file to any group. For others it keeps their own.
        drop(chown(&path, None, Some(4242)));
        let stubs: String =
            calls.iter().map(|call| format!("int {call}() {{ errno = {code}; return -1; }}\n")).collect();
        let source = folder.write("share.c", format!("#include <errno.h>\n{stubs}"));
        let library = folder.path("share.so");
        assert!(
            Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&library, &source]).status().unwrap().success()
        );
        let state = || {
            let file = std::fs::metadata(&path).unwrap();
            (file.gid(), file.mode(), std::fs::read_dir(folder.0.path()).unwrap().count())
        };
        let before = state();
        let output = folder.command(SAVE).env("LD_PRELOAD", library).output().unwrap();
        assert_eq!(state(), before, "the group, the mode and the number of files, without {calls:?}");
        output.status.success()
    }

    #[test]
    fn a_save_keeps_the_group_and_mode_whatever_the_drive_refuses() {
        let folder = Folder::new();
        let refusals: [(&[&str], &str); 5] = [
            (&[], "0"),
            (&["fsync"], "EINVAL"),
            (&["fchmod"], "EPERM"),
            (&["fchown"], "EPERM"),
            (&["fsync", "fchmod", "fchown", "flock"], "EOPNOTSUPP"),
        ];
        for (calls, code) in refusals {
            assert!(save_while_failing(&folder, calls, code), "{calls:?}");
            assert_eq!(folder.study("a.firstloss").sources.len(), 1);
        }
    }

    #[test]
    fn a_drive_that_is_full_or_failing_leaves_the_old_file() {
        let folder = Folder::new();
        for code in ["ENOSPC", "EIO"] {
            assert!(!save_while_failing(&folder, &["fsync"], code));
            assert!(std::fs::read(folder.path("a.firstloss")).unwrap().starts_with(b"old old"));
        }
    }
}
