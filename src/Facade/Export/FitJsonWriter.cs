using System.Buffers;
using System.Text;
using System.Text.Json;

namespace RationalPure.Export;

/// <summary>Writes the <c>rationalpure.fit</c> document.</summary>
internal static class FitJsonWriter
{
    public static string Write(FitRecord fit)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        var (parameter, coefficient) = Names.OfTerm(fit.Expansion.Dictionary);
        json.WriteStartObject();
        json.WriteString("format", FitRecord.FormatName);
        json.WriteNumber("version", FitRecord.FormatVersion);
        json.WriteString("method", fit.MethodName);
        json.WriteString("dictionary", fit.Expansion.Dictionary.Name);
        if (fit.Expansion.Dictionary.Range is var (lower, upper))
        {
            Numbers("parameterRange", [lower, upper]);
        }

        Numbers("interval", [fit.Interval.Lower, fit.Interval.Upper]);
        json.WriteBoolean("fromSamples", fit.IsFromSamples);
        json.WriteString("errorKind", Names.Of(fit.ErrorKind));
        json.WriteString("status", Names.Of(fit.Status));
        Number("constant", fit.Expansion.Constant);
        Numbers(parameter + "s", fit.Expansion.Parameters);
        Numbers(coefficient + "s", fit.Expansion.Coefficients);
        Number("error", fit.Error);
        Number("lowerBound", fit.LowerBound ?? double.NaN);
        if (fit.OptimalityGap > 0)
        {
            Number("optimalityGap", fit.OptimalityGap);
        }

        Number("amplification", fit.Amplification);
        json.WriteStartArray("history");
        foreach (var step in fit.History)
        {
            json.WriteStartObject();
            json.WriteNumber("terms", step.Terms);
            Number("parameter", step.Parameter);
            Number("error", step.Error);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        return Encoding.UTF8.GetString(buffer.WrittenSpan);

        void Number(string key, double value)
        {
            if (double.IsFinite(value))
            {
                json.WriteNumber(key, value);
            }
            else
            {
                json.WriteNull(key);
            }
        }

        void Numbers(string key, IEnumerable<double> values)
        {
            json.WriteStartArray(key);
            foreach (double value in values)
            {
                json.WriteNumberValue(value);
            }

            json.WriteEndArray();
        }
    }
}
