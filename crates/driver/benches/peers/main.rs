//! Times the engine beside Mesa and ANGLE, in one run. `docs/speed.md` has the method.

mod cases;
mod contestants;
mod fresh;
mod timing;

use std::path::PathBuf;

use clap::Parser;

use cases::{CONVERSIONS, COPY, REFUSED, UNUSUAL};
use contestants::{Peer, context, engine};
use timing::{Task, Times};

const SIZE: [i32; 2] = [2048, 2048];

#[derive(Parser)]
struct Args {
    /// `json` prints one object for each case, and leaves out the further measurements
    #[arg(long, default_value = "human", value_parser = ["human", "json"])]
    format: String,
    /// ANGLE's libEGL
    #[arg(long, value_name = "LIB")]
    angle: Option<PathBuf>,
    /// Only the cases with this in their name
    filter: Option<String>,
    /// What `cargo bench` passes
    #[arg(long, hide = true)]
    bench: bool,
}

struct Bench {
    args: Args,
    mesa: Option<Peer>,
    mesa_gles: Option<Peer>,
    angle: Option<Peer>,
}

impl Bench {
    /// Times and prints a case on one thread, and gives its ratio to the faster peer.
    fn case(&mut self, kind: &str, name: &str, task: Task) -> Option<f64> {
        self.args.filter.as_ref().is_none_or(|part| name.contains(part)).then_some(())?;
        // Small calls are on GLES 3.0, which all three have.
        let (mut ours, mesa) = match task {
            Task::Large(..) => (engine(1), &mut self.mesa),
            _ => (context("gles-3.0", 1), &mut self.mesa_gles),
        };
        let times = task.time(&mut ours, [mesa.as_mut(), self.angle.as_mut()]);
        self.print(kind, name, &times);
        times.ratio()
    }

    fn print(&self, kind: &str, name: &str, times: &Times) {
        let Times { ours, mesa, angle, memcpy } = *times;
        if self.args.format == "json" {
            let line = serde_json::json!({
                "kind": kind, "case": name,
                "ours_ns": ours, "mesa_ns": mesa, "angle_ns": angle, "memcpy_ns": memcpy,
            });
            return println!("{line}");
        }
        let cells = [Some(ours), mesa, angle, memcpy].map(|time| time.map_or("-".into(), duration));
        let ratio = times.ratio().map_or("-".into(), |ratio| format!("{ratio:.1}x"));
        println!("| {name} | {} | {ratio} |", cells.join(" | "));
    }

    fn heading(&self, title: &str) {
        if self.args.format != "json" {
            println!(
                "\n| {title} | ours | Mesa | ANGLE | memcpy | ratio |\n|{}",
                " --- |".repeat(6)
            );
        }
    }

    /// The ratios of the conversions.
    fn main_cases(&mut self) -> Vec<f64> {
        self.heading("case");
        self.case("copy", &COPY.name(), Task::Large(COPY, SIZE));
        let ratios = CONVERSIONS
            .map(|upload| self.case("convert", &upload.name(), Task::Large(upload, SIZE)));
        self.case("call", "a refused call + glGetError", Task::Refused(&REFUSED));
        self.case("call", "a valid 4x4 upload", Task::Small);
        ratios.into_iter().flatten().collect()
    }

    fn further_cases(&mut self) {
        self.heading("further case");
        for upload in UNUSUAL {
            self.case("convert", &upload.name(), Task::Large(upload, SIZE));
        }
        for (index, (mistake, _)) in REFUSED.iter().enumerate() {
            self.case(
                "call",
                &format!("refused: {mistake}"),
                Task::Refused(&REFUSED[index..=index]),
            );
        }
    }

    fn first_context(&self) {
        let library = self.args.angle.as_ref().and_then(|library| library.to_str());
        let first = Times {
            ours: fresh::least(&["ours"]).expect("the engine always starts"),
            mesa: fresh::least(&["mesa"]),
            angle: library.and_then(|library| fresh::least(&["angle", library])),
            memcpy: None,
        };
        self.print("call", "the first context of a process", &first);
    }
}

fn duration(nanoseconds: f64) -> String {
    match nanoseconds {
        ..1e4 => format!("{nanoseconds:.0} ns"),
        ..1e7 => format!("{:.2} ms", nanoseconds / 1e6),
        _ => format!("{:.1} ms", nanoseconds / 1e6),
    }
}

fn alone(task: Task, threads: usize) -> f64 {
    task.time(&mut engine(threads), [None, None]).ours
}

fn print_threads() {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let gains = CONVERSIONS
        .map(|upload| Task::Large(upload, SIZE))
        .map(|task| alone(task, 1) / alone(task, threads));
    println!(
        "\nOn {threads} threads the conversions are {:.2}x faster than on one.",
        geometric_mean(&gains)
    );
}

fn print_scaling() {
    println!(
        "\n| {} | time | growth of peak memory | the image itself |\n|{}",
        fresh::SCALED.name(),
        " --- |".repeat(4)
    );
    for size @ [width, height] in [[2048, 2048], [8192, 5120]] {
        let time = duration(alone(Task::Large(fresh::SCALED, size), 1));
        let growth = fresh::least(&["memory", &width.to_string(), &height.to_string()]);
        let mebibytes = |bytes: f64| format!("{:.1} MiB", bytes / f64::from(1 << 20));
        let image = mebibytes(f64::from(width * height) * 8.0);
        println!(
            "| {width}x{height} | {time} | {} | {image} |",
            growth.map_or("-".into(), mebibytes)
        );
    }
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn opened(name: &str, peer: Result<Peer, glverdict_driver::Error>) -> Option<Peer> {
    peer.inspect_err(|error| eprintln!("warning: {name} is left out: {error}")).ok()
}

fn main() {
    let words: Vec<String> = std::env::args().collect();
    if let [_, fresh::FLAG, job @ ..] = &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        return fresh::serve(job).into_iter().for_each(|number| println!("{number}"));
    }
    let args = Args::parse();
    let angle = args.angle.as_ref().and_then(|library| opened("ANGLE", Peer::angle(library)));
    let (mesa, mesa_gles) =
        (opened("Mesa", Peer::mesa()), opened("Mesa's GLES", Peer::mesa_gles()));
    let mut bench = Bench { args, mesa, mesa_gles, angle };
    let ratios = bench.main_cases();
    if bench.args.format == "json" {
        return;
    }
    if !ratios.is_empty() {
        println!(
            "\nThe geometric mean of {} conversions is {:.2}x.",
            ratios.len(),
            geometric_mean(&ratios)
        );
    }
    bench.further_cases();
    if bench.args.filter.is_none() {
        bench.first_context();
        print_threads();
        print_scaling();
    }
}
