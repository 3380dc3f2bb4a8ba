-- The user's replacement for the shipped classification ratios.
select * from {{ source('raw', 'classification_ratios') }}
