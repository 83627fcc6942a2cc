namespace Remember.Core.Coordination;

/// <summary>The rules of leases over a table, which is in the process unless a subclass keeps it elsewhere.</summary>
internal class LeaseBook(TimeProvider time) : ILeases
{
    private readonly LeaseTable _table = new([]);
    private readonly List<WaitTicket> _line = [];
    private Guid _latestToken;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public Holder Acquire(ICaller caller, string name, Holder candidate, TimeSpan term) =>
        Look(caller, table => Live(table, name))?.Holder ?? Edit(caller, table =>
        {
            if (Live(table, name) is { } current)
            {
                return current.Holder;
            }

            // Clears the leases of dead holders, but only once for the many leases of one transaction.
            if (candidate.Token != _latestToken)
            {
                table.Drop(HasEnded(table));
                _latestToken = candidate.Token;
            }

            table.Add(name, new Term(candidate, Now + term));
            return candidate;
        });

    public bool Renew(ICaller caller, string name, Guid token, TimeSpan term) => Edit(caller, table =>
    {
        table.Renew(token, Now + term);
        return table.Terms.GetValueOrDefault(name)?.Holder.Token == token;
    });

    public virtual void Release(ICaller caller, Guid token) => Edit(caller, table =>
    {
        table.Drop(term => term.Holder.Token == token);
        return true;
    });

    public TimeSpan TimeLeft(ICaller caller, string name, Guid token) =>
        Look(caller, table => Live(table, name)) is { } term && term.Holder.Token == token ? term.Until - Now : TimeSpan.Zero;

    public IReadOnlyDictionary<string, Holder> List(ICaller caller) => Look(caller, table =>
    {
        var hasEnded = HasEnded(table);
        return table.Terms.Where(lease => !hasEnded(lease.Value)).ToDictionary(lease => lease.Key, lease => lease.Value.Holder);
    });

    public virtual IWaitTicket NewTicket(ICaller caller, string name) => new WaitTicket(_line, name);

    /// <summary>Lets one caller at a time change the table.</summary>
    protected virtual T Edit<T>(ICaller caller, Func<LeaseTable, T> change)
    {
        lock (_table)
        {
            _table.ForgetChanges();
            return change(_table);
        }
    }

    protected virtual T Look<T>(ICaller caller, Func<LeaseTable, T> read) => Edit(caller, read);

    /// <summary>Whether a holder is known to be dead. It is asked during a look or an edit.</summary>
    protected virtual bool HasDied(Guid token) => false;

    private Term? Live(LeaseTable table, string name) =>
        table.Terms.GetValueOrDefault(name) is { } term && term.Until > Now && !HasDied(term.Holder.Token) ? term : null;

    private Func<Term, bool> HasEnded(LeaseTable table)
    {
        var (now, dead) = (Now, table.Tokens.Where(HasDied).ToHashSet());
        return term => term.Until <= now || dead.Contains(term.Holder.Token);
    }

    private sealed class WaitTicket(List<WaitTicket> line, string name) : IWaitTicket
    {
        private string Name => name;

        public bool IsAnyoneWaiting() => Ahead() > 0;

        public int Stand()
        {
            lock (line)
            {
                if (!line.Contains(this))
                {
                    line.Add(this);
                }

                return Ahead();
            }
        }

        public void Dispose()
        {
            lock (line)
            {
                line.Remove(this);
            }
        }

        private int Ahead()
        {
            lock (line)
            {
                return line.TakeWhile(ticket => ticket != this).Count(ticket => ticket.Name == name);
            }
        }
    }
}
