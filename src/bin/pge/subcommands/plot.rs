//! `pge plot`: the figure of the paper's Section 6 from a trace: busy workers and memory over time.

use std::{
    fs::File,
    io::{self, BufReader, Read},
    path::{Path, PathBuf},
};

use clap::Parser;
use flate2::read::MultiGzDecoder;
use pge::{Error, ErrorKind, Result};
use plotters::prelude::*;
use serde_json::Value;

use crate::{
    args::{Out, Purpose},
    outputs::{self, Sink, is_standard},
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

const HELP: &str = "\
The trace comes from a run such as 'pge invert a.m64 -o b.m64 --trace trace.json'.

Examples:
  pge plot trace.json -o run.svg";

/// Draw busy workers and memory over time, as SVG
#[derive(Parser)]
#[command(name = "plot", after_help = HELP)]
pub struct Plot {
    /// A file that --trace wrote
    #[arg(value_name = "TRACE")]
    input: PathBuf,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Plot {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn uses(&self, _: Purpose) -> bool {
        false
    }

    fn run(&self, _: &Run) -> Result<Option<Report>> {
        plot(&self.input, &self.out.output)?;
        Ok(None)
    }
}

/// The steps along the time axis.
const SLICES: usize = 400;

const WORKERS: RGBColor = RGBColor(0xc0, 0x39, 0x2b);
const MEMORY: RGBColor = RGBColor(0x1f, 0x5f, 0xb4);

/// Times are in seconds.
struct Timeline {
    /// For each worker, when it was busy. Spans may overlap, since a job can help another.
    spans: Vec<Vec<(f64, f64)>>,
    /// The bytes alive from each time on.
    bytes: Vec<(f64, f64)>,
}

impl Timeline {
    fn parse(trace: &Value) -> Option<Self> {
        let (mut spans, mut bytes) = (Vec::<Vec<_>>::new(), Vec::new());
        for event in trace["traceEvents"].as_array()?.iter().filter(|event| event["ph"] == "X") {
            let (start, worker) =
                (event["ts"].as_f64()? * 1e-6, event["tid"].as_u64().filter(|&id| id < 1 << 16)? as usize);
            let end = start + event["dur"].as_f64().filter(|&length| length >= 0.0)? * 1e-6;
            spans.resize(spans.len().max(worker + 1), Vec::new());
            spans[worker].push((start, end));
            bytes.extend(event["args"]["bytes_alive"].as_f64().map(|alive| (end, alive)));
        }
        for list in spans.iter_mut().chain([&mut bytes]) {
            list.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        }
        (!spans.is_empty()).then_some(Self { spans, bytes })
    }

    /// The first start and the last end.
    fn extent(&self) -> (f64, f64) {
        let (mut start, mut end) = (f64::MAX, f64::MIN);
        for &(from, to) in self.spans.iter().flatten() {
            start = start.min(from);
            end = end.max(to);
        }
        (start, end.max(start + 1e-6))
    }

    /// For each slice of time, the mean number of busy workers and the most bytes alive.
    fn slices(&self) -> Vec<[f64; 2]> {
        let (start, end) = self.extent();
        let (mut slices, at) =
            (vec![[0.0; 2]; SLICES], |time: f64| (time - start) / (end - start) * SLICES as f64);
        for spans in &self.spans {
            let mut counted = 0.0f64;
            for &(from, to) in spans {
                let (from, to) = (at(from).max(counted), at(to));
                for (i, slice) in slices.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize) {
                    slice[0] += (to.min(i as f64 + 1.0) - from.max(i as f64)).max(0.0);
                }
                counted = counted.max(to);
            }
        }
        let (mut changes, mut alive) =
            (self.bytes.iter().peekable(), self.bytes.first().map_or(0.0, |&(_, bytes)| bytes));
        for (i, slice) in slices.iter_mut().enumerate() {
            slice[1] = alive;
            while let Some(&(_, bytes)) = changes.next_if(|&&(time, _)| at(time) < i as f64 + 1.0) {
                alive = bytes;
                slice[1] = slice[1].max(bytes);
            }
        }
        slices
    }
}

fn draw(timeline: &Timeline, svg: &mut String) -> std::result::Result<(), Box<dyn std::error::Error>> {
    let ((start, end), slices, workers) = (timeline.extent(), timeline.slices(), timeline.spans.len());
    let (time_unit, seconds) = if end - start < 1.0 { ("milliseconds", 1e-3) } else { ("seconds", 1.0) };
    let peak = slices.iter().map(|slice| slice[1]).fold(1.0, f64::max);
    let power = (peak.log2() as usize / 10).min(4);
    let (size_unit, bytes) = (["bytes", "KiB", "MiB", "GiB", "TiB"][power], 1024f64.powi(power as i32));
    let length = (end - start) / seconds;
    let steps = |which: usize, unit: f64| {
        let point =
            move |i: usize, slice: &[f64; 2]| (length * i as f64 / SLICES as f64, slice[which] / unit);
        slices.iter().enumerate().flat_map(move |(i, slice)| [point(i, slice), point(i + 1, slice)])
    };
    let busy = slices.iter().map(|slice| slice[0]).sum::<f64>() / (SLICES * workers) as f64;
    let title = format!("{workers} worker{}, {:.0}% busy", if workers == 1 { "" } else { "s" }, 100.0 * busy);

    let page = SVGBackend::with_string(svg, (900, 420)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption(title, ("sans-serif", 22))
        .margin(12)
        .x_label_area_size(48)
        .y_label_area_size(60)
        .right_y_label_area_size(72)
        .build_cartesian_2d(0.0..length, 0.0..1.05 * workers as f64)?
        .set_secondary_coord(0.0..length, 0.0..1.4 * peak / bytes);
    let text = |colour: &RGBColor| ("sans-serif", 17).into_font().color(colour);
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh().x_desc(time_unit).y_desc("busy workers").y_labels(6);
    mesh.axis_desc_style(text(&BLACK)).x_label_style(text(&BLACK)).y_label_style(text(&WORKERS)).draw()?;
    let mut second = chart.configure_secondary_axes();
    second
        .y_desc(format!("{size_unit} in blocks"))
        .y_labels(6)
        .axis_desc_style(text(&BLACK))
        .label_style(text(&MEMORY))
        .draw()?;
    chart.draw_series(AreaSeries::new(steps(0, 1.0), 0.0, WORKERS.mix(0.12)).border_style(WORKERS))?;
    chart.draw_secondary_series(LineSeries::new(steps(1, bytes), MEMORY.stroke_width(2)))?;
    Ok(page.present()?)
}

fn plot(input: &Path, output: &Path) -> Result<()> {
    let failure =
        |kind, cause: &dyn std::fmt::Display| Error::new(kind, format!("{}: {cause}", input.display()));
    let (mut bytes, mut sink) = (Vec::new(), Sink::open(output)?);
    let read = match is_standard(input) {
        true => io::stdin().read_to_end(&mut bytes),
        false => File::open(input).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|error| failure(ErrorKind::Io, &error))?;
    let trace = match bytes[..] {
        [0x1f, 0x8b, ..] => serde_json::from_reader(BufReader::new(MultiGzDecoder::new(&bytes[..]))),
        _ => serde_json::from_slice(&bytes),
    };
    let trace = trace.map_err(|error| failure(ErrorKind::Format, &format_args!("not a trace: {error}")))?;
    let timeline =
        Timeline::parse(&trace).ok_or_else(|| failure(ErrorKind::Format, &"not a trace with any jobs"))?;
    let mut svg = String::new();
    draw(&timeline, &mut svg).map_err(|error| failure(ErrorKind::Internal, &error))?;
    sink.write_with(|out| Ok(out.write_all(svg.as_bytes())?))?;
    outputs::commit([sink])
}

#[test]
fn overlapping_spans_count_once() {
    let timeline = Timeline {
        spans: vec![vec![(0.0, 4.0), (1.0, 2.0)], vec![(3.0, 4.0)]],
        bytes: vec![(1.0, 5.0), (2.0, 7.0), (3.0, 1.0)],
    };
    let slices = timeline.slices();
    assert_eq!([0, 150, 250, 399].map(|i| slices[i]), [[1.0, 5.0], [1.0, 5.0], [1.0, 7.0], [2.0, 1.0]]);
}
