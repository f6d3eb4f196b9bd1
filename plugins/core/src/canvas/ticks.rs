//! Axis ticks and number formatting for charts.

/// Returns evenly spaced axis ticks between `low` and `high`, at most about `max_count` of them.
///
/// The ticks are "nice numbers": multiples of a spacing that is 1, 2 or 5 times a power of ten.
pub fn ticks(low: f64, high: f64, max_count: f64) -> Vec<f64> {
    let min_gap = (high - low) / max_count.max(1.0);
    let decade = 10_f64.powf(min_gap.log10().floor());
    let mut gaps = [1.0, 2.0, 5.0, 10.0].into_iter().map(|n| n * decade);
    let Some(gap) = gaps.find(|&gap| gap >= min_gap && gap > 0.0) else {
        return Vec::new();
    };
    // Adding zero turns -0 into 0.
    let values = (0..40).map(|n| ((low / gap).ceil() + f64::from(n)) * gap + 0.0);
    values.take_while(|&value| value <= high + gap * 1e-9).collect()
}

/// Formats a tick value compactly, for example as `0.25`, `40`, `12k` or `3M`. Very large and very
/// small values use scientific notation.
pub fn tick_label(value: f64) -> String {
    if value.abs() >= 1e12 || (value != 0.0 && value.abs() < 1e-3) {
        return format!("{:e}", value as f32);
    }
    let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (size, suffix) =
        units.into_iter().find(|(size, _)| value.abs() >= *size).unwrap_or((1.0, ""));
    format!("{}{suffix}", (value / size) as f32)
}

/// Formats a measurement to about three significant figures, but without rounding away integer
/// digits. Very large and very small values use scientific notation.
pub fn rounded(number: f64) -> String {
    match number.abs() {
        1e12.. => format!("{number:.3e}"),
        100.0.. => format!("{number:.0}"),
        10.0.. => format!("{number:.1}"),
        1.0.. => format!("{number:.2}"),
        f64::MIN_POSITIVE..0.001 => format!("{number:.1e}"),
        _ => format!("{number:.3}"),
    }
}
