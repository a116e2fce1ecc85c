//! Puts a site's files into a folder, without harming what else is there.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use crate::SiteError;

/// Lists the files of the site in a folder, so that the next one knows what it may replace.
const MANIFEST: &str = ".glverdict-site";
const MANIFEST_HEADER: &str = "glverdict site, format 1";

fn at(path: &Path) -> impl FnOnce(io::Error) -> SiteError {
    let path = path.to_owned();
    |source| SiteError::Io { path, source }
}

pub(crate) struct Destination<'a> {
    folder: &'a Path,
    /// The files of an earlier site.
    earlier: HashSet<String>,
}

impl<'a> Destination<'a> {
    /// Fails before any page is made if the folder is plainly unusable.
    pub fn open(folder: &'a Path) -> Result<Self, SiteError> {
        if folder.is_file() {
            return Err(SiteError::InTheWay(folder.to_owned()));
        }
        let manifest = folder.join(MANIFEST);
        let listed = match fs::read(&manifest) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            read => glverdict::text::decode(&read.map_err(at(&manifest))?),
        };
        let is_inside = |path: &&str| {
            Path::new(path).components().all(|part| matches!(part, Component::Normal(_)))
        };
        let earlier = listed.lines().skip(1).filter(is_inside).map(String::from).collect();
        let destination = Self { folder, earlier };
        destination.check_free("index.html")?;
        Ok(destination)
    }

    fn check_free(&self, file: &str) -> Result<(), SiteError> {
        let path = self.folder.join(file);
        let is_ours = self.earlier.contains(file) && !path.is_dir();
        match path.parent().filter(|parent| parent.is_file()) {
            Some(parent) => Err(SiteError::InTheWay(parent.to_owned())),
            None if path.symlink_metadata().is_ok() && !is_ours => Err(SiteError::InTheWay(path)),
            None => Ok(()),
        }
    }

    pub fn publish(&self, files: &[(String, String)]) -> Result<(), SiteError> {
        files.iter().try_for_each(|(file, _)| self.check_free(file))?;
        let staging = self.folder.join(format!("{MANIFEST}-{}", std::process::id()));
        let published = self.stage_and_move(&staging, files);
        drop(fs::remove_dir_all(&staging));
        published
    }

    fn stage_and_move(&self, staging: &Path, files: &[(String, String)]) -> Result<(), SiteError> {
        let names: Vec<&str> = files.iter().map(|(file, _)| file.as_str()).collect();
        let stale: Vec<&str> =
            self.earlier.iter().map(String::as_str).filter(|file| !names.contains(file)).collect();
        let write_manifest = |listed: &[&str]| {
            let text = format!("{MANIFEST_HEADER}\n{}\n", listed.join("\n"));
            fs::write(staging.join(MANIFEST), text).map_err(at(&self.folder.join(MANIFEST)))?;
            self.move_in(staging, MANIFEST)
        };
        for (file, text) in files {
            let write = with_folder(staging.join(file)).and_then(|path| fs::write(path, text));
            write.map_err(at(&self.folder.join(file)))?;
        }
        // Listed first, so that a run which is cut off leaves nothing that the next would refuse.
        write_manifest(&[&names[..], &stale].concat())?;
        names.iter().try_for_each(|file| self.move_in(staging, file))?;
        stale.iter().for_each(|file| drop(fs::remove_file(self.folder.join(file))));
        write_manifest(&names)
    }

    fn move_in(&self, staging: &Path, file: &str) -> Result<(), SiteError> {
        let path = self.folder.join(file);
        with_folder(path.clone())
            .and_then(|path| fs::rename(staging.join(file), path))
            .map_err(at(&path))
    }
}

/// The path, once the folder that holds it exists.
fn with_folder(path: PathBuf) -> io::Result<PathBuf> {
    path.parent().map(fs::create_dir_all).transpose()?;
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn publish(folder: &Path, names: &[&str]) -> Result<(), SiteError> {
        let files: Vec<_> = names.iter().map(|name| (name.to_string(), names.concat())).collect();
        Destination::open(folder)?.publish(&files)
    }

    #[test]
    fn a_second_site_replaces_the_first_and_keeps_other_files() {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("new/site");
        publish(&out, &["format/old.html", "index.html"]).unwrap();
        fs::write(out.join("format/mine.txt"), "mine").unwrap();
        fs::write(folder.path().join("outside"), "mine").unwrap();
        let manifest = fs::read_to_string(out.join(MANIFEST)).unwrap();
        fs::write(out.join(MANIFEST), manifest + "../../outside\n").unwrap();

        publish(&out, &["index.html"]).unwrap();
        assert_eq!(fs::read_to_string(out.join("index.html")).unwrap(), "index.html");
        assert!(!out.join("format/old.html").exists());
        assert!(out.join("format/mine.txt").exists() && folder.path().join("outside").exists());
        // The manifest, the page and the folder, and nothing that was staged.
        assert_eq!(fs::read_dir(&out).unwrap().count(), 3);
    }

    #[test]
    fn nothing_is_written_where_a_users_file_is_in_the_way() {
        for name in ["index.html", "site.css", "rule"] {
            let folder = tempfile::tempdir().unwrap();
            let own = folder.path().join(name);
            fs::write(&own, "mine").unwrap();
            let error =
                publish(folder.path(), &["site.css", "rule/a.html", "index.html"]).unwrap_err();
            assert!(matches!(&error, SiteError::InTheWay(path) if *path == own), "{error}");
            assert_eq!(fs::read_to_string(own).unwrap(), "mine");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }
}
