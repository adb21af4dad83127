//! Sums all coordinates of an open model. It prints the sum, the seconds and the allocations.

use std::alloc::System;
use std::time::Instant;

use ifc_bench::{AnyModel, view::*};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() -> ifc_bench::Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    let region = Region::new(ALLOCATOR);
    let start = Instant::now();
    let sum: f64 = model
        .iter::<IfcCartesianPoint>()
        .flat_map(|it| it.coordinates())
        .sum();
    let seconds = start.elapsed().as_secs_f64();
    println!("{sum} {seconds} {}", region.change().allocations);
    Ok(())
}
