namespace DarcyStokes.Discretisation;

/// <summary>A point or a vector in the plane.</summary>
internal readonly record struct Vector2(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    public double this[int component] => component == 0 ? X : Y;

    public static Vector2 operator +(Vector2 left, Vector2 right) => new(left.X + right.X, left.Y + right.Y);

    public static Vector2 operator -(Vector2 left, Vector2 right) => new(left.X - right.X, left.Y - right.Y);

    public static Vector2 operator *(double factor, Vector2 vector) => new(factor * vector.X, factor * vector.Y);

    public double Dot(Vector2 other) => X * other.X + Y * other.Y;
}
