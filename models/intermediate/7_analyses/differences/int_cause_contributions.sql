-- The years of each age group, shared among the causes of each list that both tables have.
{{ arriaga_by_cause(ref('int_arriaga_by_age'), ref('int_cause_shares'), ref('int_table_rows')) }}
