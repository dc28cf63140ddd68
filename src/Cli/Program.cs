using RationalPure;
using RationalPure.Cli;

// A short run is mostly the compilation of generic code, so a spare core does the fit's while this one reads the
// arguments.
if (args is ["fit", ..] && Environment.ProcessorCount > 1)
{
    new Thread(() => FitReport.Render(Rational.Fit(Math.Log, 1, 100, poles: 3), "")) { IsBackground = true }.Start();
}

using var terminal = Terminal.OfProcess();
return Tool.Run(args, terminal);
