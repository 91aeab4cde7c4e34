package blocklock.receiver.experiment;

/** A line in a plot. Each scenario is a plot of its own, so it has one metric. */
public record Curve(String scenario, String method, Metric metric) {}
