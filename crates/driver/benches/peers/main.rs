//! Times the engine's shared library beside two versions of Mesa and ANGLE, in one run.
//! `docs/speed.md` has the method.

mod cases;
mod contestants;
mod gl;
mod os;
mod report;
mod task;
mod timing;
mod worker;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use cases::{CONVERSIONS, COPY, REFUSED, SCALED, UNUSUAL, Upload};
use contestants::{Contestant, Implementation, build_engine, installed_peer};
use report::{Table, duration, print_heading};
use task::Task;
use timing::Times;
use worker::{Job, Round};

const VENDOR_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../ffi/glverdict-egl.json");

const SIZE: [i32; 2] = [2048, 2048];

#[derive(Parser)]
struct Args {
    /// `json` prints one object for each case, and leaves out the further measurements
    #[arg(long, default_value = "human", value_parser = ["human", "json"])]
    format: String,
    /// ANGLE's libEGL
    #[arg(long, value_name = "LIB", default_value_os_t = installed_peer("angle/libEGL.so"))]
    angle: PathBuf,
    /// The libEGL of Mesa 26.2
    #[arg(long, value_name = "LIB", default_value_os_t = installed_peer("mesa-26/lib/libEGL.so.1"))]
    mesa_26: PathBuf,
    /// A libglverdict_ffi to time, instead of building one
    #[arg(long, value_name = "LIB")]
    library: Option<PathBuf>,
    /// Call the engine as an EGL driver, through libglvnd
    #[arg(long)]
    through_egl: bool,
    /// Only the cases with this in their name
    filter: Option<String>,
    /// What `cargo bench` passes
    #[arg(long, hide = true)]
    bench: bool,
}

struct Bench {
    json: bool,
    filter: Option<String>,
    /// The engine is the first.
    contestants: [Contestant; 4],
}

impl Bench {
    fn new(args: Args) -> Result<Self, String> {
        let contestants = [
            (Implementation::Engine, Some(args.library.map_or_else(build_engine, Ok)?)),
            (Implementation::SystemMesa, None),
            (Implementation::Mesa26, Some(args.mesa_26)),
            (Implementation::Angle, Some(args.angle)),
        ]
        .map(|(implementation, library)| {
            let is_vendor = args.through_egl && implementation == Implementation::Engine;
            let vendor_file = is_vendor.then(|| VENDOR_FILE.into());
            Contestant { implementation, library, vendor_file }
        });
        Ok(Self { json: args.format == "json", filter: args.filter, contestants })
    }

    fn run(&self) -> Result<(), String> {
        self.large_uploads()?;
        self.small_calls()?;
        if self.json {
            return Ok(());
        }
        self.further_cases()?;
        if self.filter.is_none() {
            self.print_threads()?;
            self.print_scaling()?;
        }
        Ok(())
    }

    /// Times and prints a case, unless the filter leaves it out.
    fn case(
        &self,
        table: &mut Table,
        kind: &str,
        name: &str,
        task: &Task,
    ) -> Result<Option<Times>, String> {
        if self.filter.as_ref().is_some_and(|part| !name.contains(part)) {
            return Ok(None);
        }
        let times = timing::in_turns(&self.contestants, task);
        if let Err(reason) = &times.entries[0].nanoseconds {
            return Err(format!("the engine cannot run \"{name}\": {reason}"));
        }
        table.row(kind, name, &times);
        Ok(Some(times))
    }

    fn large_uploads(&self) -> Result<(), String> {
        let mut table = Table::new("case", &self.contestants, self.json, false);
        self.case(&mut table, "copy", &COPY.name(), &large(COPY))?;
        let mut ratios = Vec::new();
        for upload in CONVERSIONS {
            let times = self.case(&mut table, "convert", &upload.name(), &large(upload))?;
            ratios.extend(times.and_then(|times| times.ratio()));
        }
        table.finish();
        if !self.json && !ratios.is_empty() {
            let (count, mean) = (ratios.len(), geometric_mean(&ratios));
            println!("\nThe geometric mean of {count} conversions is {mean:.2}x.");
        }
        Ok(())
    }

    fn small_calls(&self) -> Result<(), String> {
        let mut table = Table::new("small call", &self.contestants, self.json, true);
        let refused = Task::Refused(REFUSED.map(|(_, arguments)| arguments).into());
        self.case(&mut table, "call", "a refused call + glGetError", &refused)?;
        self.case(&mut table, "call", "a valid 4x4 upload", &Task::Small)?;
        self.case(&mut table, "call", "a call of glBindTexture", &Task::Bind)?;
        table.finish();
        Ok(())
    }

    fn further_cases(&self) -> Result<(), String> {
        let mut table = Table::new("further case", &self.contestants, self.json, false);
        for upload in UNUSUAL {
            self.case(&mut table, "convert", &upload.name(), &large(upload))?;
        }
        for (mistake, arguments) in REFUSED {
            let task = Task::Refused(vec![arguments]);
            self.case(&mut table, "call", &format!("refused: {mistake}"), &task)?;
        }
        if self.filter.is_none() {
            let times = timing::first_context(&self.contestants, &Task::Large(COPY, [4, 4]));
            table.row("call", "the first context of a process", &times);
        }
        table.finish();
        Ok(())
    }

    fn engine_alone(&self, task: Task, one_core: bool) -> Result<Round, String> {
        timing::alone(&Job { contestant: self.contestants[0].clone(), task, one_core })
    }

    fn print_threads(&self) -> Result<(), String> {
        let mut gains = Vec::new();
        for upload in CONVERSIONS {
            let on_one = self.engine_alone(large(upload), true)?.nanoseconds;
            gains.push(on_one / self.engine_alone(large(upload), false)?.nanoseconds);
        }
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let mean = geometric_mean(&gains);
        println!("\nOn {threads} threads the conversions are {mean:.2}x faster than on one.");
        Ok(())
    }

    fn print_scaling(&self) -> Result<(), String> {
        let titles = [&SCALED.name(), "time", "growth of peak memory", "the image itself"];
        print_heading(&titles.map(String::from));
        for size @ [width, height] in [SIZE, [8192, 5120]] {
            let round = self.engine_alone(Task::Large(SCALED, size), true)?;
            let mebibytes = |bytes: f64| format!("{:.1} MiB", bytes / f64::from(1 << 20));
            let growth = round.memory_growth.map_or("-".into(), mebibytes);
            let image = mebibytes(f64::from(width * height) * 8.0);
            println!("| {width}x{height} | {} | {growth} | {image} |", duration(round.nanoseconds));
        }
        Ok(())
    }
}

fn large(upload: Upload) -> Task {
    Task::Large(upload, SIZE)
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn main() -> ExitCode {
    if let Some(job) = worker::own_job() {
        worker::serve(&job);
    } else if let Err(message) = Bench::new(Args::parse()).and_then(|bench| bench.run()) {
        eprintln!("error: {message}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
