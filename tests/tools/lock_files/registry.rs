//! A package registry of the test's own: a folder, served on the loopback interface.

use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

pub struct Server {
    pub address: SocketAddr,
    stops: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    /// Port 0 asks for any free one.
    pub fn start(folder: PathBuf, port: u16) -> Self {
        let listener = TcpListener::bind(("127.0.0.1", port)).unwrap();
        let (address, stops) = (
            listener.local_addr().unwrap(),
            Arc::new(AtomicBool::new(false)),
        );
        let is_stopped = stops.clone();
        let thread = std::thread::spawn(move || {
            for stream in listener
                .incoming()
                .take_while(|_| !is_stopped.load(Ordering::SeqCst))
            {
                let folder = folder.clone();
                std::thread::spawn(move || answer(stream?, &folder));
            }
        });
        Self {
            address,
            stops,
            thread: Some(thread),
        }
    }

    pub fn stop(&mut self) {
        if let Some(thread) = self.thread.take() {
            self.stops.store(true, Ordering::SeqCst);
            // Wakes the listener, so that it sees the flag.
            TcpStream::connect(self.address).unwrap();
            thread.join().unwrap();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}

fn answer(mut stream: TcpStream, folder: &Path) -> std::io::Result<()> {
    let lines = BufReader::new(&stream).lines().map_while(Result::ok);
    let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
    let mut words = head.first().map_or("", String::as_str).split([' ', '?']);
    let (method, path) = (words.next(), words.next().unwrap_or_default());
    let file = folder.join(path.trim_start_matches('/'));
    let (file, kind) = match file.is_dir() {
        true => (file.join("index.html"), "text/html"),
        false => (file, "application/json"),
    };
    let (status, body) = match std::fs::read(file) {
        Ok(body) if !path.contains("..") => ("200 OK", body),
        _ => ("404 Not Found", Vec::new()),
    };
    let length = body.len();
    write!(
        stream,
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n"
    )?;
    stream.write_all(if method == Some("HEAD") { &[] } else { &body })
}
