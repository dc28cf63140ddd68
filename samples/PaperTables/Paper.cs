namespace PaperTables;

/// <summary>
/// Tables 1 to 3 of Adler, Hu, Wang and Xue, <i>Improving Greedy Algorithms for Rational Approximation</i>, as printed.
/// </summary>
internal static class Paper
{
    public const double Left = 1e-6;

    public static Table Table1 { get; } =
        new(
            OgaPoles:
            [
                -1.2e-4,
                -1.7e-1,
                -2.5e-9,
                -1.6e-6,
                -4.1e-3,
                -25,
                -1.9e-5,
                -2.6e-2,
                -8.0e-7,
                -6.5e-4,
                -7.9e-1,
                -1.3e-7,
            ],
            OgaErrors: [720, 760, 470, 19, 39, 43, 33, 34, 23, 18, 17, 1.3],
            ImprovedErrors: [350, 320, 54, 8.2, 7.9, 7.9, 0.93, 0.82, 0.66, 0.26, 0.25, 0.077],
            WcgaPoles:
            [
                -2.5e-9,
                -2.5e-6,
                -1.5e-6,
                -1.5e-6,
                -1.4e-5,
                -5.8e-4,
                -1.2e-2,
                -2.7e-6,
                -4.2e-3,
                -2.4e-2,
                -8.3e-1,
                -2.0e-5,
            ],
            WcgaErrors: [210, 80, 55, 42, 30, 5.5, 2.7, 1.6, 1.0, 0.78, 0.65, 0.27]
        );

    public static Table Table2 { get; } =
        new(
            OgaPoles: [-25, -2.8e-2, -1.4e-3, -2.5e-1, -6.2e-5, -6.6e-3, -9.9e-1],
            OgaErrors: [0.64, 0.57, 1.2, 0.26, 0.55, 0.46, 0.047],
            ImprovedErrors: [0.46, 0.22, 0.20, 0.048, 0.048, 0.039, 0.0038],
            WcgaPoles: [-2.5e-9, -0.41, -0.73, -1.0, -3.1e-2, -1.4, -1.6],
            WcgaErrors: [0.91, 0.70, 0.17, 0.069, 0.045, 0.035, 0.022]
        );

    public static PowerSum Table3ImprovedOga { get; } =
        new([1.0, 0.87, 0.66, 0.22, 0.95, 1e-8, 0.48], [-0.16, -0.51, 1.1, -0.82, 0.44, 0.27, 1.8], 2.5e-2);

    public static PowerSum Table3Wcga { get; } =
        new(
            [1.0, 0.97, 0.95, 0.94, 0.87, 0.93, 0.84, 0.76, 0.71, 0.67, 0.83, 0.63, 0.61],
            [0.032, -0.082, -0.080, 0.069, 0.12, 0.097, -0.064, -0.25, 0.050, 0.20, -0.10, 0.43, 0.57],
            3.9e-2
        );

    public static double Example1(double z) => Math.Pow(z, -0.5);

    public static double Example2(double z) => 1 / (0.1 * Math.Sqrt(z) + 1 / Math.Sqrt(z));

    public static double Example3(double z) => 1 / (0.1 * Math.Pow(z, 0.4) + Math.Pow(z, 0.6));

    public sealed record Table(
        double[] OgaPoles,
        double[] OgaErrors,
        double[] ImprovedErrors,
        double[] WcgaPoles,
        double[] WcgaErrors
    );

    public sealed record PowerSum(double[] Exponents, double[] Coefficients, double Error);
}
