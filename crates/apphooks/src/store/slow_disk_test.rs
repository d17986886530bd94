//! Tests that saves do not pile up while the disk is slow.

use std::{
    fs::{self, File},
    io,
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use apphooks_core::{ManifestDraft, Uptime, ledger::Expiry};

use super::Store;
use crate::{
    Emitter, Key,
    port::{Disk, Folder, Folders, Platform, PlatformCall, Port, Profile, RealClock, RealDisk},
};

/// A disk that counts its syncs. It also serves as the platform, which has nothing to do here.
#[derive(Default)]
struct CountingDisk {
    syncs: AtomicUsize,
}

impl Platform for CountingDisk {
    fn call(&self, _: PlatformCall) {}
}

impl Disk for CountingDisk {
    fn write(&self, file: &File, bytes: &[u8]) -> io::Result<()> {
        RealDisk::Cached.write(file, bytes)
    }

    fn sync(&self, _: &File) -> io::Result<()> {
        self.syncs.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        RealDisk::Cached.rename(from, to)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        RealDisk::Cached.remove(path)
    }
}

#[test]
fn no_save_piles_up_behind_a_slow_one_and_the_quit_takes_a_few_syncs() {
    let (folder, disk) = (tempfile::tempdir().unwrap(), Arc::<CountingDisk>::default());
    let profile = Profile::desktop(Folders::inside(folder.path()));
    let mut port = Port::new(CountingDisk::default(), profile, &Arc::default(), RealClock::start());
    port.disk = disk.clone();
    let mut draft = ManifestDraft::default();
    draft.id = "org.example.Slow".into();
    let store = Store::open(&port, &draft.check().unwrap(), Expiry::default(), Emitter::new());
    let settings = store.storage(Folder::Config, "settings");

    // The user types for six seconds, and the first save takes all of that time.
    let mut begun = Vec::new();
    for keys in 1..=60_u32 {
        let now = Uptime::default() + Duration::from_millis(100) * keys;
        settings.set(Key::new("typed"), &keys).unwrap();
        store.poll_deadline(now);
        begun.extend(store.poll_checkpoint(now));
    }
    assert_eq!(begun.len(), 1);
    begun.remove(0).write().unwrap();
    store.save_at_exit();

    assert!(disk.syncs.load(Ordering::Relaxed) <= 4);
    let saved = fs::read_to_string(folder.path().join("config/settings.json")).unwrap();
    assert!(saved.contains(r#""typed": 60"#));
}
