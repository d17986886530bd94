use std::{
    fs,
    io::{Read, Write},
    os::unix::{
        fs::{DirBuilderExt, PermissionsExt},
        net::{UnixListener, UnixStream},
        process::CommandExt,
    },
    path::PathBuf,
    time::Duration,
};

use apphooks::{App, Hooks};
use rig::{Process, Session};

use crate::{ID, echo, finish, start};

pub(crate) fn path(session: &Session) -> PathBuf {
    session.path(format!("run/apphooks/{ID}/socket"))
}

pub(crate) fn connect(session: &Session, bytes: &[u8]) -> UnixStream {
    let mut stream = UnixStream::connect(path(session)).unwrap();
    stream.set_read_timeout(Some(Duration::from_mins(1))).unwrap();
    stream.write_all(bytes).unwrap();
    stream
}

pub(crate) fn frame(args: &[&str]) -> Vec<u8> {
    let sized = |bytes: &[u8]| [&u32::try_from(bytes.len()).unwrap().to_le_bytes(), bytes].concat();
    let fields = ["/", "", "echo"].iter().chain(args).flat_map(|field| sized(field.as_bytes()));
    [b"AHK1".to_vec(), sized(&Vec::from_iter(fields))].concat()
}

/// The first byte of the answer, or `None` if the app hung up.
fn answer(mut stream: UnixStream) -> Option<u8> {
    let mut byte = [0];
    (stream.read(&mut byte).unwrap() == 1).then_some(byte[0])
}

#[test]
fn garbage_and_stalled_clients_are_refused_and_block_nobody() {
    let session = Session::new();
    let first = start(&session);
    let stalled =
        [b"".as_slice(), b"AHK", b"AHK1\x10\0\0\0half"].map(|bytes| connect(&session, bytes));
    for garbage in [b"GET / HT".as_slice(), b"AHK1\xff\xff\xff\xff", b"AHK1\x03\0\0\0abc"] {
        assert_eq!(answer(connect(&session, garbage)), Some(b'R'));
    }
    session.run(echo(), &["echo://fine"]);
    assert_eq!(first.expect("open")["url"], "echo://fine");
    assert_eq!(stalled.map(answer), [None; 3]);
    finish(first);
}

#[test]
fn a_hand_off_over_one_mebibyte_is_refused_with_the_limit() {
    let session = Session::new();
    let first = start(&session);
    let link = format!("echo://{}", "a".repeat(100_000));
    let errors = session.try_run(echo(), &[link.as_str(); 11]).unwrap_err();
    assert!(errors.contains("1 MiB"), "{errors}");

    session.run(echo(), &[link.as_str(); 10]);
    for _ in 0..10 {
        assert_eq!(first.expect("open")["url"], link);
    }
    finish(first);
}

#[test]
fn the_sender_is_told_when_the_app_holds_all_the_activations_that_it_can() {
    if std::env::var_os("AS_APP").is_some() {
        let app = App::builder(ID).on(Hooks::did_finish_launching, |_, _| println!("launched"));
        return app.launch().unwrap().run().unwrap();
    }
    let session = Session::new();
    let test = "socket::the_sender_is_told_when_the_app_holds_all_the_activations_that_it_can";
    let _deaf = crate::as_app(&session, test);

    // The launch itself is the first.
    for _ in 1..4096 {
        let mut answers = Vec::new();
        connect(&session, &frame(&[])).read_to_end(&mut answers).unwrap();
        assert_eq!(answers.last(), Some(&b'A'));
    }
    assert!(session.try_run(echo(), &[]).unwrap_err().contains("4096 activations"));
}

#[test]
fn a_running_copy_of_the_first_release_gets_the_launch_in_its_own_format() {
    let session = Session::new();
    let folder = path(&session).with_file_name("");
    fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder).unwrap();
    let lock = fs::File::create(folder.join("lock")).unwrap();
    lock.lock().unwrap();
    let listener = UnixListener::bind(path(&session)).unwrap();

    let mut command = session.command(echo());
    let mut second = Process::spawn(command.arg0("echo").arg("echo://a").current_dir("/"));
    let (mut stream, expected) = (listener.accept().unwrap().0, frame(&["echo://a"]));
    let mut received = vec![0; expected.len()];
    stream.read_exact(&mut received).unwrap();
    assert_eq!(received, expected);
    stream.write_all(b"A").unwrap();
    assert!(second.wait().success());
}

#[test]
fn another_user_cannot_connect() {
    let session = Session::new();
    let first = start(&session);
    let socket = path(&session);
    assert_eq!(fs::metadata(socket.parent().unwrap()).unwrap().permissions().mode() & 0o777, 0o700);

    if rig::is_root() {
        assert_eq!(session.knock_as_another_user(&socket, ""), "b'R'");
    }
    finish(first);
}
