#!/usr/bin/env perl
# Adds `water`, in litres: a row's `energy` in kWh times the config's `litres-per-kwh`.
# It speaks the worker protocol with core modules only. Rule numbers are those of protocol/spec.
use strict;
use warnings;
use JSON::PP;

my $JSON     = JSON::PP->new->utf8->canonical->allow_nonref;
my $INFINITY = 9**9**9;
my $METADATA = {
    inputs  => { energy => { unit => 'kWh', description => 'energy used' } },
    outputs => {
        water => { unit => 'L', description => 'water used', 'aggregation-method' => 'sum' },
    },
};

sub send_message {
    print $JSON->encode({@_}), "\n";
}

# Sends a failure from fail(), or any other that Perl raised.
sub send_error {
    my ($error, @where) = @_;
    send_message(type => 'error', @where, ref $error ? %$error : (message => $error));
}

sub fail {
    my ($class, $message) = @_;
    die { class => $class, message => $message };
}

# JSON::PP refuses NaN and Infinity (P3). Outside strings they become a number that overflows,
# which is enough here: number() refuses it, and no input field is sent back.
sub parse {
    my ($line) = @_;
    if ($line =~ /NaN|Infinity/) {
        my $quoted = 0;
        $line =~ s{(\\.|")|(NaN|Infinity)}{
            $quoted = !$quoted if defined $1 && $1 eq '"';
            $1 // ($quoted ? $2 : '1e999');
        }ge;
    }
    my $message = eval { $JSON->decode($line) };
    return $message if ref $message eq 'HASH';
    print STDERR 'water.pl: line ', $., " of stdin is not a JSON object\n";
    exit 1;    # P9
}

# Text that spells a number counts as one, since JSON::PP gives very large integers as text.
sub number {
    my ($map, $field, $class) = @_;
    my $value = $map->{$field} // fail($class, "`$field` is missing");
    fail($class, "`$field` must be a finite number") if !ref $value && $value =~ /\A-?Inf\z/;
    if (ref $value || $value !~ /\A-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?\z/) {
        fail($class, "`$field` must be a number, but is " . JSON::PP->new->allow_nonref->encode($value));
    }
    return 0 + $value;
}

sub litres_per_kwh {
    my ($config) = @_;
    return number($config, 'litres-per-kwh', 'ConfigError');
}

# Returns the new field as JSON. JSON::PP would round it to 15 digits, and a float may need 17.
sub water {
    my ($row, $rate) = @_;
    my $litres = number($row, 'energy', 'InputValidationError') * $rate;
    abs($litres) < $INFINITY
        or fail('InputValidationError', '`energy` times `litres-per-kwh` is too large');
    return sprintf '{"water":%.17g}', $litres;
}

sub answer {
    my ($call, $config) = @_;
    my ($at, @rows);
    my $worked = eval {
        my $rate = litres_per_kwh({ %$config, %{ $call->{settings} // {} } });    # W10
        for my $row (@{ $call->{rows} }) {
            $at = @rows;
            push @rows, water($row, $rate);
        }
        1;
    };
    return send_error($@, id => $call->{id}, row => $at) if !$worked;
    printf qq({"type":"result","id":%d,"rows":[%s]}\n), $call->{id}, join ',', @rows;
}

if (($ENV{SLUICE_PROTOCOL} // 'worker') ne 'worker') {
    die "water.pl speaks only the worker protocol: set `process: {protocol: worker}`\n";
}
binmode STDIN;
binmode STDOUT;
$| = 1;    # W2

send_message(type => 'hello', protocol => 1, mode => 'each', name => 'water');
my $config = {};
while (my $line = <STDIN>) {
    next if $line !~ /\S/;
    my $message = parse($line);
    my $type    = $message->{type} // '';
    if ($type eq 'configure') {
        $config = $message->{config};
        if (eval { litres_per_kwh($config); 1 }) {
            send_message(type => 'ready', metadata => $METADATA);
        }
        else {
            send_error($@);
        }
    }
    elsif ($type eq 'call') {
        answer($message, $config);
    }
}
