-- Arriaga's decomposition by age, for the pairs of the nation and the states, and for each smaller
-- area against its parent.
{% set pairs = '(select * from ' ~ ref('int_table_pairs') ~ ' where is_decomposed)' %}
{{ arriaga_by_age(pairs, ref('int_table_rows')) }}
