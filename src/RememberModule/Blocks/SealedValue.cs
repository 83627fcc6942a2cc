using System.ComponentModel;
using System.Dynamic;
using System.Linq.Expressions;
using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>
/// Stands for a protected value in a -When or -Where block. It acts as the encrypted text, and notes any use other than asking
/// whether it is there, since an answer that rests on that text says nothing about the value.
/// </summary>
[TypeConverter(typeof(Converter))]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1036", Justification = "Only PowerShell compares it.")]
internal sealed class SealedValue(string text, Que que, Ast block) : IDynamicMetaObjectProvider, IComparable
{
    private bool _isUsed;
    private int _readsOfText;

    /// <summary>Each place that only asks whether the value is empty, or is protected, accounts for one read.</summary>
    private bool IsUsed => _isUsed || _readsOfText > block.All<Ast>().Count(ast => ast switch
    {
        InvokeMemberExpressionAst call => TopicUse.AsksIfEmpty(call),
        StringConstantExpressionAst { Parent: BinaryExpressionAst or InvokeMemberExpressionAst } literal =>
            literal.Value.TrimStart('^', '*').StartsWith(Envelope.Start.Split(':')[0], StringComparison.OrdinalIgnoreCase),
        _ => false,
    });

    private Que Que => que;

    /// <summary>Runs a test on a fact, and tells which protected value in it, if any, the answer rests on.</summary>
    public static bool Test(Fact fact, Que que, ScriptBlock block, Func<Fact, bool> test, out Que? used)
    {
        List<SealedValue> all = [];
        Fact Seal(Fact part, Que at)
        {
            if (part is not Scalar { Value: string text } || !Envelope.Is(text))
            {
                return part.Summary.Has(Traits.Envelope) ? part.Select((key, child) => Seal(child, at.Append(key))) : part;
            }

            all.Add(new SealedValue(text, at, block.Ast));
            return new Scalar(all[^1]);
        }

        bool answer = test(Seal(fact, que));
        used = all.Find(value => value.IsUsed)?.Que;
        return answer;
    }

    public override string ToString()
    {
        _readsOfText++;
        return text;
    }

    public override bool Equals(object? obj) => Use().Equals(obj);

    public override int GetHashCode() => text.Length;

    int IComparable.CompareTo(object? obj) => string.CompareOrdinal(Use(), obj?.ToString());

    DynamicMetaObject IDynamicMetaObjectProvider.GetMetaObject(Expression parameter) => new Uses(parameter, this);

    private string Use()
    {
        _isUsed = true;
        return text;
    }

    /// <summary>Hands each operation on to the text.</summary>
    private sealed class Uses(Expression parameter, SealedValue value)
        : DynamicMetaObject(parameter, BindingRestrictions.Empty, value)
    {
        public override DynamicMetaObject BindGetMember(GetMemberBinder binder) => OnText(binder, nameof(Use));

        public override DynamicMetaObject BindGetIndex(GetIndexBinder binder, DynamicMetaObject[] indexes) =>
            OnText(binder, nameof(Use), indexes);

        public override DynamicMetaObject BindInvokeMember(InvokeMemberBinder binder, DynamicMetaObject[] args) =>
            OnText(binder, nameof(ToString), args);

        public override IEnumerable<string> GetDynamicMemberNames()
        {
            value.Use();
            return [];
        }

        private DynamicMetaObject OnText(DynamicMetaObjectBinder binder, string method, params DynamicMetaObject[] rest)
        {
            var read = Expression.Call(Expression.Convert(Expression, typeof(SealedValue)), method, []);
            var call = DynamicExpression.Dynamic(binder, typeof(object), [read, .. rest.Select(one => one.Expression)]);
            return new(call, BindingRestrictions.GetTypeRestriction(Expression, typeof(SealedValue)));
        }
    }

    /// <summary>PowerShell asks this for <c>5 -ne $_</c>.</summary>
    private sealed class Converter : PSTypeConverter
    {
        public override bool CanConvertTo(object sourceValue, Type destinationType)
        {
            ((SealedValue)sourceValue).Use();
            return false;
        }

        public override bool CanConvertFrom(object sourceValue, Type destinationType) => false;

        public override object ConvertTo(
            object sourceValue, Type destinationType, IFormatProvider formatProvider, bool ignoreCase) => sourceValue;

        public override object ConvertFrom(
            object sourceValue, Type destinationType, IFormatProvider formatProvider, bool ignoreCase) => sourceValue;
    }
}
