-- The pieces that the tables' lists of causes cut deaths into. Of lists that cannot be shown
-- together, the one that more tables could show goes first.
{{ cause_pieces(ref('int_revealed_counts'), 'count(distinct item_id) desc') }}
