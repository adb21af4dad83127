//! B-spline curves, by de Boor's recurrence.

use glam::{DVec3, DVec4};
use ifc_materials::view::{AnyEntity, List};

use super::reader::{Reader, Result, ill_formed, members, required};

const CHORDS_PER_SPAN: u32 = 32;

impl Reader {
    pub(super) fn spline(&self, curve: AnyEntity) -> Result<Vec<DVec3>> {
        let mut weights: List<f64> = curve.get("WeightsData").unwrap_or_default();
        let mut controls = Vec::new();
        for point in members(curve, "ControlPointsList")? {
            controls.push(self.point(point)?.extend(1.0) * weights.next().unwrap_or(1.0));
        }
        let mut knots = Vec::new();
        let repeats: List<i64> = required(curve, "KnotMultiplicities")?;
        for (knot, times) in required::<List<f64>>(curve, "Knots")?.zip(repeats) {
            let count =
                usize::try_from(times).map_err(|_| ill_formed(curve, "KnotMultiplicities"))?;
            self.spend(count)?;
            knots.extend(std::iter::repeat_n(knot, count));
        }
        let degree = usize::try_from(required::<i64>(curve, "Degree")?).unwrap_or(0);
        if !(1..controls.len()).contains(&degree)
            || knots.len() != controls.len() + degree + 1
            || !knots.is_sorted()
        {
            return Err(ill_formed(curve, "Knots"));
        }

        let mut points = Vec::new();
        for span in (degree..controls.len()).filter(|&it| knots[it] < knots[it + 1]) {
            self.spend(degree * degree * CHORDS_PER_SPAN as usize)?;
            for number in 0..=CHORDS_PER_SPAN {
                let share = f64::from(number) / f64::from(CHORDS_PER_SPAN);
                let parameter = knots[span] + share * (knots[span + 1] - knots[span]);
                let first = span - degree;
                points.push(point_at(
                    parameter,
                    &controls[first..=span],
                    &knots[first..],
                ));
            }
        }
        Ok(points)
    }
}

/// `controls` are those that bear on the span, with their weights. `knots` start at the first one's.
fn point_at(parameter: f64, controls: &[DVec4], knots: &[f64]) -> DVec3 {
    let degree = controls.len() - 1;
    let mut blended = controls.to_vec();
    for round in 1..=degree {
        for at in (round..=degree).rev() {
            let share = (parameter - knots[at]) / (knots[at + 1 + degree - round] - knots[at]);
            blended[at] = blended[at - 1].lerp(blended[at], share);
        }
    }
    blended[degree].truncate() / blended[degree].w
}
